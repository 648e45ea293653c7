#include "results/store.hpp"

#include <catch2/catch.hpp>
#include <filesystem>

#include "core/text.hpp"
#include "plan/projection.hpp"
#include "results/salvage.hpp"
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
        return missing_after_kill(version);
    }

    std::vector<int> missing_after_kill(const std::string& version) {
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

TEST_CASE("writes last while a query is open, and reach results.db when it has ended") {
    StoredSweep sweep;
    sweep.succeed(1, {{"b", "[[7]]"}}, "Stored before the query.");
    sweep.fail(4);
    REQUIRE(sweep.store->commit(0));
    Database reader(sweep.path, false);
    reader.execute(GENERATE("BEGIN; SELECT count(*) FROM evaluations", "BEGIN IMMEDIATE"));
    sweep.succeed(2);
    REQUIRE(sweep.store->commit(0));
    sweep.succeed(1, {{"a", "[[8]]"}}, "Stored during it.");
    REQUIRE(sweep.store->commit(0));
    CHECK_FALSE(sweep.store->take_in_pending(0));
    CHECK(Store(sweep.path, Store::Access::read).find(sweep.context, StoredSweep::key(2)));
    CHECK(sweep.store->failures(10).size() == 1);

    sweep.study().tables = {"a", "b"};
    sweep.run("v2");
    sweep.succeed(3);
    CHECK(sweep.missing() == std::vector{2, 3, 4});
    CHECK(sweep.store->failures(10).empty());
    CHECK_FALSE(sweep.store->find(sweep.context, StoredSweep::key(4)));

    REQUIRE(sweep.store->commit(0));
    reader.execute("COMMIT");
    REQUIRE(sweep.store->take_in_pending(0));
    CHECK_FALSE(std::filesystem::exists(Store::pending_path(sweep.path)));
    const StoredEvaluation both = sweep.stored(1);
    CHECK(sweep.store->notes(both.notes) == "Stored before the query.\nStored during it.");
    CHECK(sweep.store->rows(both.id, "b") == "[[7]]");
    CHECK(sweep.store->failures(10).empty());
    Statement view(reader, "SELECT group_concat(v) FROM b");
    REQUIRE(view.step());
    CHECK(view.text(0) == "7");
    view.reset();
    sweep.study().tables = {"a"};
    CHECK(sweep.missing("v2") == std::vector{1, 2, 4});
}

TEST_CASE("pending results keep their model and version beside another store") {
    StoredSweep sweep;
    {
        Database reader(sweep.path, false);
        reader.execute("BEGIN; SELECT count(*) FROM evaluations");
        sweep.succeed(2);
        REQUIRE(sweep.store->commit(0));
        sweep.store.reset();
    }
    Database(sweep.path, false).execute("UPDATE contexts SET version = 'v0'");
    CHECK(sweep.missing_after_kill("v0") == std::vector{1, 2, 3, 4});
    CHECK(sweep.missing("v1") == std::vector{1, 3, 4});
}

TEST_CASE("whichever page of a store is damaged, what is saved from it is right") {
    constexpr int count = 120;
    constexpr std::size_t page = 16384;
    const auto rows_of = [](int x) {
        return "[[" + std::string(x % 20 == 0 ? 40000 : 900, '1') + std::to_string(x) + "]]";
    };
    StoredSweep sweep;
    for (int x = 1; x <= count; ++x) sweep.succeed(x, {{"a", rows_of(x)}}, "A note.");
    REQUIRE(sweep.store->commit(0));
    sweep.store.reset();
    if (GENERATE(false, true)) Database(sweep.path, false).execute("VACUUM");
    CHECK_FALSE(salvage_if_damaged(sweep.scratch.path("")));
    const std::string sound = test::read_file(sweep.path);
    const char filling = GENERATE('\0', '\xff');

    int mostly_saved = 0;
    for (std::size_t at = 0; at < sound.size(); at += page) {
        INFO("page " << at / page + 1);
        const test::Scratch folder;
        const std::string damaged = std::string(sound).replace(at, page, page, filling);
        const std::string path = folder.write("results.db", damaged);
        REQUIRE(salvage_if_damaged(folder.path("")));
        CHECK((test::read_file(path + ".damaged") == damaged));
        CHECK_FALSE(salvage_if_damaged(folder.path("")));
        Store store(path, Store::Access::read);
        int saved = 0;
        for (int x = 1; x <= count; ++x) {
            const auto stored = store.find(sweep.context, StoredSweep::key(x));
            if (!stored) continue;
            ++saved;
            REQUIRE(store.notes(stored->notes) == "A note.");
            REQUIRE((store.rows(stored->id, "a") == rows_of(x)));
        }
        if (at == 0) CHECK(saved == count);
        if (saved >= count - 20) ++mostly_saved;
    }
    // All hangs on the first pages of the notes, the evaluations, the rows and their index.
    CHECK(mostly_saved >= static_cast<int>(sound.size() / page) - 4);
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
