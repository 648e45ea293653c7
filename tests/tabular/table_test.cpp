#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <random>

#include "core/text.hpp"
#include "files.hpp"
#include "tabular/table/encoding.hpp"

using namespace meritsweep;
using namespace meritsweep::test;
using namespace std::string_literals;
using Catch::Contains;

namespace {

const std::string clean = "name,capacity_mw,outage_rate\nMühle,1200.5,0.02\nB,30,0.125\n";
const std::string clean_reading = "Mühle 1200.5 0.02|B 30 0.125|";

std::string reading(const InputTable& table) {
    std::string text;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        text += fmt::format("{} {} {}|", table.text(row, table.require("name")),
                            table.number(row, table.require("capacity_mw")),
                            table.number(row, table.require("outage_rate"), at_least(0).up_to(1)));
    }
    return text;
}

std::string reading(const std::string& bytes, const std::string& keys = "") {
    return reading(UsersFile(bytes, keys).table());
}

double first_x(const std::string& bytes, const std::string& keys = "") {
    const InputTable table = UsersFile(bytes, keys).table();
    return table.number(0, table.require("x"));
}

std::string utf16(std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t c : text) {
        bytes += static_cast<char>(big_endian ? c >> 8 : c & 255);
        bytes += static_cast<char>(big_endian ? c & 255 : c >> 8);
    }
    return bytes;
}

}  // namespace

TEST_CASE("a table reads the same however it was saved") {
    const std::u16string wide = u"name\tcapacity_mw\toutage_rate\r\nMühle\t1200.5\t0.02\r\nB\t30\t0.125\r\n";
    const std::vector<std::string> forms{
        clean,
        "\xEF\xBB\xBF" + clean,
        utf16(u"\uFEFF" + wide, false),
        utf16(u"\uFEFF" + wide, true),
        utf16(wide, false),
        "name,capacity_mw,outage_rate\rM\xFChle,1200.5,0.02\rB,30,0.125\r\x1A",
        "name;capacity_mw;outage_rate\r\nMühle;1.200,5;0,02\r\nB;30;0,125",
        "name;capacity_mw;outage_rate\nMühle;1\u00A0200,5;2 %\nB;30;12,5 %\n",
        "name;capacity_mw;outage_rate\nMühle;1'200.5;2E-02\nB;+30;.125\n",
        "sep=|\nname|capacity_mw|outage_rate\nMühle|1200.5|0.02\nB|30|0.125\n",
        "name,capacity_mw,outage_rate\nMühle,\"1,200.5\",2%\nB,30,12.5%\n",
        "name,capacity_mw,outage_rate\nMühle,\"1200,5\",\"0,02\"\nB,30,\"0,125\"\n",
        "Name, Capacity (MW), Outage Rate (%)\n\"Mühle\" , 1200.5 , 2\nB\u00A0, 30, 12.5\n",
        "Fleet of 2030\n\nSource: us, them\n" + clean,
        "Fleet of 2030,,\n,,\nname,capacity_mw,outage_rate\n,,\nMühle,1200.5,0.02\n\nB,30,0.125\n,,\n",
        "Units, as built, in 2030\n" + clean,
        "# units, costs, rates\n" + clean + "\nSource: our own\n",
        clean + "Total,1230.5,0.145\n",
        "name,capacity_mw,outage_rate\n,(MW),(share)\nMühle,1200.5,0.02\nB,30,0.125\n",
        "name,capacity_mw,outage_rate\n,MW,%\nMühle,1200.5,2\nB,30,12.5\n",
        ",OUTAGE_RATE,note,Name,CapacityMW,\n0,0.02,\"two\nlines, "
        "\"\"quoted\"\"\",Mühle,1200.5,\n1,0.125,,B,30,\n",
        "name,capacity_mw,outage_rate\nMühle,1200.5,0.02\n\xEF\xBB\xBFname,capacity_mw,outage_rate\nB,30,0."
        "125\n",
        "name,capacity_mw,outage_rate,tags\nMühle,1200.5,0.02,a;b\nB,30,0.125,c;d\n"};
    for (const auto& form : forms) {
        CAPTURE(form);
        CHECK(reading(form) == clean_reading);
    }
}

TEST_CASE("headers may be numbers, and tables may have one column or only text") {
    CHECK(UsersFile("hour,1,2\n1,1,0.5\n2,0.5,1\n").table().headers()[2] == "2");
    CHECK(UsersFile(",1,2\n1,1,0.5\n2,0.5,1\n").table().rows() == 2);
    CHECK(UsersFile("from,to\nA,B\nB,A\n").table().rows() == 2);
    CHECK(UsersFile("owner,x\nEDF,5\nRWE,7\nTotal,3\n").table().rows() == 3);
    CHECK(first_x("x\n1,5\n2,25\n") == 1.5);
    CHECK(first_x("Our load\nx\n7\n8\n") == 7);
    CHECK(first_x("Exported 1 May, 10:00\nhour,x\n1,7\n2,8\n") == 7);
    CHECK(first_x("Load, 2022\nhour;x\n1;7,5\n2;8,5\n") == 7.5);
    CHECK(first_x("a,b\nhour,x\n1,7\n", "header_row: 2") == 7);
    CHECK(first_x(",x\n0,7\n1,8\n") == 7);
    CHECK_THROWS_WITH(UsersFile("1,100\n2,200\n").table(), Contains(":1: this row holds figures"));
    CHECK_THROWS_WITH(UsersFile("100\n200\n").table(), Contains(":1: this row holds figures"));
}

TEST_CASE("an ambiguous number is settled by its neighbours or by the user, and never guessed") {
    CHECK_THROWS_WITH(first_x("a,x\np,\"1,234\"\n"), Contains(":2: x is \"1,234\"") && Contains("`decimal`"));
    CHECK_THROWS_WITH(first_x("a;x\np;1.234\n"), Contains("ambiguous"));
    CHECK(first_x("a,x\np,1.234\n") == 1.234);
    CHECK(first_x("a,x\np,\"1,234\"\n", "decimal: .") == 1234);
    CHECK(first_x("a;x\np;1,234\n", "decimal: comma") == 1.234);
    CHECK(first_x("a;x\np;1.234\nq;2,5\n") == 1234);
    CHECK(first_x("a;x\n0.5;1.234\n") == 1.234);
    CHECK(first_x("a;x\n0,5;1.234\n") == 1234);
    CHECK(first_x("a,x\np,\"-$1,234.50\"\n") == -1234.5);
    CHECK_THROWS_WITH(first_x("a;x\np;1,5\nq;2.5\n"), Contains("one mark"));
    CHECK_THROWS_WITH(first_x("a;x\np;2.5\n", "decimal: comma"), Contains("`decimal` says"));
    for (const char* cell :
         {"1.2.3", "12 34", "nan", "inf", "1e999", "0x10", "5 kW", "#DIV/0!", "--1", "."}) {
        CHECK_THROWS_WITH(first_x("a,x\np,"s + cell), Contains("must be a number"));
    }
}

TEST_CASE("a fault is reported with its line") {
    CHECK_THROWS_WITH(reading("T\n\nname,capacity_mw,outage_rate\n\"a\nb\",1,0\nc,x,0\n"),
                      Contains(":6: capacity_mw is \"x\""));
    CHECK_THROWS_WITH(reading(clean + "C,1,5,0.1\n"), Contains(":4: this row has 4 cells"));
    CHECK_THROWS_WITH(reading(clean + "\"C,1,0.1\nD,1,0.1\n"), Contains(":4: a quote"));
    CHECK_THROWS_WITH(reading(clean + "C,5%,0.1\n"), Contains(":4: capacity_mw is \"5%\""));
    CHECK_THROWS_WITH(reading(clean + "C,5,8\n"), Contains("Did you mean 0.08?"));
    CHECK_THROWS_WITH(reading("\xEF\xBB\xBF" + clean + "\xFC,1,0\n"),
                      Contains(":4: this line is not valid UTF-8"));
    CHECK_THROWS_WITH(reading("name,capacty_mw,outage_rate\nA,1,0\n"), Contains("Is it \"capacty_mw\"?"));
    CHECK_THROWS_WITH(reading("name,name,capacity_mw,outage_rate\nA,1,1,0\n"),
                      Contains("columns 1 and 2 are both named name"));
    CHECK_THROWS_WITH(reading("\n\n"), Contains("nothing in this table"));
    CHECK_THROWS_WITH(reading("\xD0\xCF\x11\xE0...."), Contains("Save it as .xlsx"));
    CHECK_THROWS_WITH(reading(clean, "shet: a"), Contains("Did you mean sheet?"));
}

TEST_CASE("a guessed code page and a misspelt column get warnings") {
    UsersFile file(
        "name,ownr,remark\n\xCC\xEE\xF1\xEA\xEE\xE2\xF1\xEA\xE0\xFF \xF1\xF2\xE0\xED\xF6\xE8\xFF,x,1\n");
    const InputTable table = file.table();
    CHECK(table.text(0, table.find("name")) == "Московская станция");
    CHECK_FALSE(table.find("owner"));
    table.warn_of_misspelt_columns(file.inputs);
    CHECK_THAT(file.warnings(), Contains("windows-1251") &&
                                    Contains("ownr is not read. Did you mean owner?") && !Contains("remark"));

    UsersFile named(
        "name,x\nBe\xB3"
        "chat\xF3w,1\n",
        "encoding: windows-1250");
    CHECK(named.table().text(0, 0) == "Bełchatów");
    CHECK(named.warnings().empty());
}

TEST_CASE("a row that is shorter than the others gets a warning") {
    UsersFile ragged(clean + "C,0.1\n"), all_short("a,b,c\n1,2\n3,4\n");
    CHECK(ragged.table().rows() == 3);
    CHECK_THAT(ragged.warnings(), Contains(":4: this row has only 2"));
    CHECK(all_short.table().rows() == 2);
    CHECK(all_short.warnings().empty());
}

TEST_CASE("columns are renamed, rows filtered and files stacked") {
    const std::string raw =
        "plant,status,capacity_mw,summer,efor\nMühle,OP,9,1200.5,0.02\nX,RE,9,1,0\nB,sb,9,30,0.125\n";
    const std::string names =
        "columns: {name: plant, owner: plant, capacity_mw: summer, outage_rate: efor}, ";
    CHECK(reading(raw, names + "where: {status: [OP, SB]}") == clean_reading);
    CHECK(reading(raw, names + "where: {name: {not: X}}") == clean_reading);
    CHECK_THROWS_WITH(reading(raw, names + "where: {status: OK}"),
                      Contains("The values there are OP, RE, sb."));

    UsersFile file("name,capacity_mw,outage_rate\nMühle,1200.5,0.02\n");
    file.scratch.write("more.csv", "Outage Rate;Name;Capacity MW\n0,125;B;30\n");
    Node& files = file.reference.children[0];
    files.children = {files, files};
    files.kind = Node::Kind::list;
    files.children[1].scalar = "more.csv";
    CHECK(reading(file.table()) == clean_reading);
    CHECK_THAT(file.table().where(1).file, Catch::EndsWith("more.csv"));
}

TEST_CASE("a workbook reads like the clean file") {
    const std::string header = sheet_row({"name", "capacity_mw", "outage_rate (%)"});
    const std::string first =
        sheet_row({R"(<c t="s"><v>0</v></c>)", "1200.5", R"(<c s="1"><v>0.02</v></c>)"});
    const std::string second =
        R"(<x:row r="9"><x:c r="A9" t="str"><x:f>F</x:f><x:v>B</x:v></x:c><x:c r="B9"><x:v>30</x:v></x:c>
        <x:c r="C9"><x:v>12.5</x:v></x:c></x:row>)";
    const auto book = [](const std::vector<SheetXml>& sheets) {
        return zipped(
            workbook_parts(sheets, "<si><r><t>Mü</t></r><r><t>hle</t></r><rPh><t>x</t></rPh></si>"));
    };
    const SheetXml cover{"Cover", sheet_row({"Our fleet"}) + sheet_row({"Draft"})};
    CHECK(reading(book({{"A", sheet_row({"Title"}) + header + first + second}})) == clean_reading);
    CHECK(reading(book({{"A", header + first}, {"Units", header + first + second}})) == clean_reading);
    const std::string months = book({{"Jan", header + first}, {"Feb", header + second}});
    CHECK(reading(months, "sheet: all") == clean_reading);
    CHECK(located(UsersFile(months, "sheet: feb").table().where(0), "").ends_with("[Feb]:9: "));
    CHECK_THROWS_WITH(reading(months, "sheet: Mar"), Contains("It has Jan, Feb."));
    CHECK_THROWS_WITH(reading(months.substr(0, months.size() / 2)), Contains("damaged"));

    UsersFile covered(book({cover, {"A", header + first + second}}));
    CHECK(reading(covered.table()) == clean_reading);
    CHECK_THAT(covered.warnings(), Contains("only the sheet A was read"));
}

TEST_CASE("a workbook's dates and times become text") {
    const std::string cells = R"(<row><c s="2"><v>44896</v></c><c s="3"><v>44896.041666666664</v></c>
        <c s="4"><v>1</v></c><c r="E2"><v>1.234</v></c></row>)";
    auto parts = workbook_parts({{"A", sheet_row({"a", "b", "c", "d", "x"}) + cells}});
    const InputTable table = UsersFile(zipped(parts), "decimal: comma").table();
    CHECK(table.text(0, 0) == "2022-12-01");
    CHECK(table.text(0, 1) == "2022-12-01 01:00:00");
    CHECK(table.text(0, 2) == "24:00:00");
    CHECK(table.text(0, 3).empty());
    CHECK(table.number(0, 4) == 1.234);
    auto& book = parts["xl/workbook.xml"];
    book.insert(book.find("/>"), " date1904=\"1\"");
    CHECK(UsersFile(zipped(parts)).table().text(0, 0) == "2026-12-02");
}

TEST_CASE("random tables come back from every dialect") {
    std::mt19937 random(9);
    const std::vector<std::string> pieces{"a", "ß", "北", ",", ";", "\t", "\"", "\n", " ", "=", "1"};
    for (int trial = 0; trial < 300; ++trial) {
        const char separator = ",;\t"[random() % 3];
        const char mark = separator != ',' && random() % 2 == 0 ? ',' : '.';
        const std::string line_end = std::vector<std::string>{"\n", "\r\n", "\r"}[random() % 3];
        std::string file =
            fmt::format("{}name{}x{}", random() % 2 == 0 ? "A title" + line_end : "", separator, line_end);
        std::vector<std::pair<std::string, double>> rows(1 + random() % 6);
        for (auto& [name, x] : rows) {
            name = "u";
            for (auto i = random() % 6; i > 0; --i) name += pieces[random() % pieces.size()];
            name += "z";
            const auto cents = random() % 100'000'000;
            x = static_cast<double>(cents) / 100;
            std::string whole = with_commas(cents / 100);
            if (separator == ',' || random() % 2 == 0) std::erase(whole, ',');
            if (mark == ',') std::ranges::replace(whole, ',', '.');
            file += '"';
            for (const char c : name) file += c == '"' ? "\"\"" : c == '\n' ? line_end : std::string(1, c);
            file += fmt::format("\"{}{}{}{:02}{}", separator, whole, mark, cents % 100, line_end);
        }
        CAPTURE(file);
        const InputTable table = UsersFile(file).table();
        REQUIRE(table.rows() == rows.size());
        for (std::size_t row = 0; row < rows.size(); ++row) {
            REQUIRE(table.text(row, 0) == rows[row].first);
            REQUIRE(table.number(row, 1) == rows[row].second);
        }
    }
}

TEST_CASE("whatever the bytes, text and messages are valid UTF-8") {
    std::mt19937 random(10);
    for (int trial = 0; trial < 500; ++trial) {
        std::string file = clean;
        for (auto i = 1 + random() % 8; i > 0; --i)
            file[random() % file.size()] = static_cast<char>(random());
        CAPTURE(trial);
        std::string shown;
        try {
            shown = reading(file);
        } catch (const InputError& error) {
            shown = error.what();
        }
        REQUIRE(is_utf8(shown));
    }
    for (const char* invalid : {"\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82", "\x80"})
        CHECK_FALSE(is_utf8(invalid));
}
