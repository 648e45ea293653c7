#include "results/store.hpp"

#include <catch2/catch.hpp>

#include "core/text.hpp"
#include "plan/projection.hpp"
#include "support/paths.hpp"
#include "sweep/planner.hpp"

using namespace meritsweep;
using Catch::Contains;

namespace {

/// The store of a job that sweeps x over 1 to 4, with the tables a and b.
struct StoredSweep {
    test::Scratch scratch;
    std::string path = scratch.path("results.db");
    Job job{.studies = {{.systems = {{.name = "toy", .hash = "1"}},
                         .models = {{.name = "m",
                                     .parameters = {{.name = "x", .default_value = 0.0, .member = "fuel"}},
                                     .headlines = {{"y"}},
                                     .tables = {{"a", "", {{"v"}}}, {"b", "", {{"v"}}}}}},
                         .axes = {{"x", {1.0, 2.0, 3.0, 4.0}}},
                         .tables = {"a"}}}};
    std::optional<Store> store;
    std::int64_t context = 0;

    StoredSweep() { run(); }
    Study& study() { return job.studies.front(); }

    /// Drops what is not committed, as a kill would, and begins another run.
    void run(const std::string& version = "v1") {
        store.emplace(path, Store::Access::write);
        store->begin_run(job, {.version = version});
        context = store->context(study().systems[0], study().models[0], version);
        REQUIRE(store->commit(0));
    }

    static std::string key(int x) { return "{\"x\":" + std::to_string(x) + "}"; }
    void succeed(int x, const std::vector<EncodedTable>& tables = {{"a", "[[1]]"}},
                 const std::string& notes = "") {
        store->put(context, {.parameters = key(x), .headlines = "[5]", .notes = notes, .tables = tables});
    }
    void fail(int x) { store->put(context, {key(x), Status::failed, "no room", 0, "[]"}); }
    StoredEvaluation stored(int x) { return store->find(context, key(x)).value(); }

    /// The values of x that the next run would evaluate.
    std::vector<int> missing(const std::string& version = "v1") {
        REQUIRE(store->commit(0));
        run(version);
        const BoundJob bound(job, {});
        std::vector<int> values;
        for (Batch batch = plan_work(bound, &*store, version).at(0).missing; batch.size > 0;)
            values.push_back(
                static_cast<int>(std::get<double>(study().axes[0].values.at(batch.pop_front()))));
        return values;
    }
};

}  // namespace

TEST_CASE("evaluations of one point pool their tables and their notes") {
    StoredSweep sweep;
    sweep.succeed(1, {{"a", "[[1]]"}}, "Both say this.\nTable a is rounded.");
    CHECK_FALSE(sweep.stored(1).has_tables({"a", "b"}));
    sweep.succeed(1, {{"b", "[[2]]"}}, "Both say this.");
    const StoredEvaluation both = sweep.stored(1);
    CHECK(both.has_tables({"a", "b"}));
    CHECK(sweep.store->notes(both.notes) == "Both say this.\nTable a is rounded.");
    CHECK(sweep.store->rows(both.id, "a") == "[[1]]");
    CHECK(sweep.store->rows(both.id, "b") == "[[2]]");
}

TEST_CASE("a table with no rows counts as computed") {
    StoredSweep sweep;
    sweep.succeed(1, {{"a", "[]"}});
    CHECK(sweep.store->rows(sweep.stored(1).id, "a") == "[]");
    CHECK(sweep.missing() == std::vector{2, 3, 4});
}

TEST_CASE("a failure outlives a success, whichever comes first, until the next run tries again") {
    StoredSweep sweep;
    const bool fails_first = GENERATE(true, false);
    if (fails_first) sweep.fail(2);
    sweep.succeed(2);
    if (!fails_first) sweep.fail(2);
    CHECK(sweep.stored(2).status == Status::failed);
    const auto failures = sweep.store->failures(10);
    REQUIRE(failures.size() == 1);
    CHECK(failures[0].reason == "no room");

    CHECK(sweep.missing() == std::vector{1, 2, 3, 4});
    CHECK(sweep.store->failures(10).empty());
    sweep.succeed(2, {{"b", "[[2]]"}});
    CHECK(sweep.store->rows(sweep.stored(2).id, "a") == "[]");  // Nothing is left of the failed one.
}

TEST_CASE("a run resumes after what was committed") {
    StoredSweep sweep;
    sweep.succeed(1);
    sweep.succeed(3);
    REQUIRE(sweep.store->commit(0));
    sweep.succeed(4, {{"a", "[[1]]"}}, "A note that is lost.");
    sweep.run();
    CHECK(sweep.missing() == std::vector{2, 4});

    SECTION("on a wider grid") {
        sweep.study().axes[0].values = {5.0, 3.0, 1.0};
        CHECK(sweep.missing() == std::vector{5});
    }
    SECTION("but not for a table that was not computed") {
        sweep.study().tables = {"a", "b"};
        CHECK(sweep.missing() == std::vector{1, 2, 3, 4});
    }
    SECTION("nor on another system or version, which leave the results in place") {
        CHECK(sweep.missing("v2") == std::vector{1, 2, 3, 4});
        sweep.study().systems[0].hash = "2";
        CHECK(sweep.missing() == std::vector{1, 2, 3, 4});
        sweep.study().systems[0].hash = "1";
        CHECK(sweep.missing() == std::vector{2, 4});
    }
}

TEST_CASE("a commit that a reader blocks keeps its writes for the next") {
    StoredSweep sweep;
    Database reader(sweep.path, false);
    reader.execute("BEGIN; SELECT count(*) FROM evaluations");
    sweep.succeed(1);
    CHECK_FALSE(sweep.store->commit(0));
    sweep.succeed(2);
    reader.execute("COMMIT");
    CHECK(sweep.missing() == std::vector{3, 4});
}

TEST_CASE("a foreign database and a newer format are refused") {
    StoredSweep sweep;
    const std::string foreign = sweep.scratch.path("foreign.db");
    Database(foreign, true).execute("CREATE TABLE t (x)");
    CHECK_FALSE(Store::is_store(foreign));
    CHECK_THROWS_WITH(Store(foreign, Store::Access::write), Contains("not written by meritsweep"));
    Database(sweep.path, false).execute("PRAGMA user_version = 2");
    CHECK(Store::is_store(sweep.path));
    CHECK_THROWS_WITH(Store(sweep.path, Store::Access::read), Contains("newer meritsweep"));
}

TEST_CASE("the views show a swept parameter's value, whatever its name holds") {
    const std::string name =
        GENERATE("x.gas", "x.6\" pipe", "x.a\\b", "x.it's", "x.a.b[0]", "x.a\tb", "x.Öl");
    StoredSweep sweep;
    sweep.study().axes = {{name, {0.0, 2.5}}};
    sweep.run();
    const Projection projection(Grid(sweep.study()), 0);
    Cursor cursor(projection);
    for (const std::uint64_t point : {0U, 1U}) {
        cursor.move_to(point);
        sweep.store->put(sweep.context,
                         {.parameters = cursor.key(), .headlines = "[5]", .tables = {{"a", "[[1]]"}}});
    }
    REQUIRE(sweep.store->commit(0));
    Database database(sweep.path, false);
    for (const std::string view : {"m_summary", "a"}) {
        Statement query(database, "SELECT * FROM " + view + " ORDER BY 3");
        Texts values;
        while (query.step()) values.emplace_back(query.text(2));  // After the system and x itself.
        CHECK(values == Texts{"0", "2.5"});
    }
}
