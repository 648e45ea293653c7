#include "tabular/table/workbook.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <numeric>

#include "core/text.hpp"
#include "files.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep::test::workbooks {
namespace {

using Catch::Contains;
using Parts = std::map<std::string, std::string>;

const std::string sheet_part = "xl/worksheets/A.xml";
const std::string book_part = "xl/workbook.xml";
const std::string links_part = "xl/_rels/workbook.xml.rels";

void change(std::string& text, const std::string& old, const std::string& with) {
    REQUIRE_THAT(text, Contains(old));
    text.replace(text.find(old), old.size(), with);
}

void move_part(Parts& parts, const std::string& from, const std::string& to) {
    parts[to] = parts.extract(from).mapped();
}

/// The first sheet, as "a|b/c|d".
std::string grid(const Parts& parts) {
    const std::string bytes = zipped(parts);
    Workbook book(bytes, "book.xlsx");
    const Cells cells = book.read(book.sheets()[0]);
    std::vector<std::string> rows(cells.rows());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t column = 0; column < cells.extent(row); ++column)
            rows[row].append(column > 0 ? "|" : "").append(cells.at(row, column));
    }
    return join(rows, "/");
}

std::string grid(const std::string& rows) {
    return grid(workbook_parts({{"A", rows}}));
}

/// A column of `numbers` under `header`, in the format with this number or code.
Parts formatted(const std::string& format, const std::vector<double>& numbers,
                const std::string& header = "") {
    std::string rows = header.empty() ? "" : sheet_row({header, "load_mw"});
    for (const double number : numbers)
        rows +=
            sheet_row({fmt::format(R"(<c s="1"><v>{}</v></c>)", number), header.empty() ? "<c/>" : "100"});
    Parts parts = workbook_parts({{"A", rows}});
    const bool is_built_in = parse_number(format).has_value();
    parts["xl/styles.xml"] = fmt::format(
        R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode='{}'/></numFmts><cellXfs><xf/><xf numFmtId="{}"/>
           </cellXfs><dxfs><dxf><numFmt numFmtId="164" formatCode="0%"/></dxf></dxfs></styleSheet>)",
        format, is_built_in ? format : "164");
    return parts;
}

Series series_in(const Parts& parts) {
    UsersFile file(zipped(parts), "column: load_mw");
    return read_series(file.reference, file.inputs, {});
}

std::string in_utf16(const std::string& ascii, bool big_endian) {
    std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return bytes;
}

/// Needs its sheet, its shared strings and its styles to read as "a|2%".
Parts small_book() {
    return workbook_parts({{"A", R"(<row><c t="s"><v>0</v></c><c s="1"><v>0.02</v></c></row>)"}},
                          "<si><t>a</t></si>");
}

TEST_CASE("a workbook's parts are found through its relationships, however they are spelt") {
    Parts parts = small_book();
    SECTION("relative targets") {
        change(parts[links_part], "worksheets/A.xml",
               GENERATE("../xl/worksheets/A.xml", "./worksheets/../worksheets/A.xml", "/XL/Worksheets/a.XML",
                        "worksheets/%41.xml", "worksheets\\A.xml"));
    }
    SECTION("names in the archive") {
        change(parts[links_part], "A.xml", "%C3%A4 b.xml");
        move_part(
            parts, sheet_part,
            GENERATE("xl/worksheets/ä%20b.xml", "/XL/worksheets/ä b.xml", "xl\\worksheets\\%c3%a4 b.xml"));
    }
    SECTION("a main part of any name, with Strict's types") {
        parts["_rels/.rels"] = R"(<p:Relationships xmlns:p="p"><p:Relationship Id="1" Target="/xl/second.xml"
            Type="http://purl.oclc.org/ooxml/officeDocument/relationships/officeDocument"/></p:Relationships>)";
        move_part(parts, book_part, "xl/second.xml");
        move_part(parts, links_part, "xl/_rels/second.xml.rels");
        parts[book_part] = "a part that nothing links to";
    }
    SECTION("a part in pieces") {
        const std::string xml = parts.extract(sheet_part).mapped();
        for (std::size_t piece = 0; piece < 12; ++piece) {
            parts[fmt::format("{}/[{}]{}.piece", sheet_part, piece, piece == 11 ? ".last" : "")] =
                xml.substr(5 * piece, piece == 11 ? xml.size() : 5);
        }
    }
    SECTION("UTF-16") {
        const bool big_endian = GENERATE(true, false);
        for (auto& part : parts)
            part.second = in_utf16(R"(<?xml version="1.0" encoding="UTF-16"?>)" + part.second, big_endian);
    }
    SECTION("UTF-8 that says it is UTF-16") {
        parts[sheet_part].insert(0, R"(<?xml version="1.0" encoding="utf-16"?>)");
    }
    CHECK(grid(parts) == "a|2%");
}

TEST_CASE("only a sheet's own rows and cells are read") {
    Parts parts = small_book();
    parts[sheet_part] =
        R"(<x:worksheet xmlns:x="main" xmlns:mc="compatibility" xmlns:e="extension"><x:sheetData>
        <!-- <x:row><x:c><x:v>7</x:v></x:c></x:row> -->
        <x:row e:r="9"><x:c e:t="s"><x:v><![CDATA[1]]>&#50;</x:v><e:v>7</e:v></x:c ><e:c><x:v>7</x:v></e:c>
          <mc:AlternateContent><mc:Choice Requires="e"><x:c><x:v>7</x:v></x:c></mc:Choice>
            <mc:Fallback><c xmlns="main"><v> 3 </v></c></mc:Fallback></mc:AlternateContent></x:row
        ></x:sheetData><x:controls><x:from><e:row>1</e:row><x:row>1</x:row></x:from></x:controls></x:worksheet>)";
    CHECK(grid(parts) == "12|3");
}

TEST_CASE("a cell stands at its reference, or else after the one before") {
    CHECK(grid(R"(<row><c><v>500</v></c><c s="0"/><c><v>9</v></c></row>)") == "500||9");
    CHECK(grid(R"(<row><c r="B1"/><c><v>3</v></c><c r="e1"><v>5</v></c></row>)") == "||3||5");
    CHECK(
        grid(R"(<row r="3"><c r="B3"><v>4</v></c><c r="A3"><v>3</v></c></row><row r="1"><c><v>1</v></c></row>
                  <row><c><v>2</v></c></row>)") == "1/2/3|4");
    const std::string header = sheet_row({"a"});
    UsersFile file(zipped(
        workbook_parts({{"A", header + R"(<row/><row><c r="A7"><v>1</v></c></row>)" + sheet_row({"2"})}})));
    CHECK(file.table().where(1).line == 8);
}

TEST_CASE("a workbook that contradicts itself is refused, with the place") {
    CHECK_THROWS_WITH(grid(R"(<row r="4"><c><v>1</v></c><c r="A4"><v>2</v></c></row>)"),
                      Contains("book.xlsx:4") && Contains("two cells in column 1"));
    CHECK_THROWS_WITH(grid(R"(<row r="4"><c r="A5"><v>1</v></c></row>)"), Contains("the address \"A5\""));
    CHECK_THROWS_WITH(grid(R"(<row><c t="s"><v>0</v></c></row>)"), Contains("a cell's text is missing"));
    Parts parts = small_book();
    std::string cause;
    SECTION("a sheet cut short") {
        change(parts[sheet_part], "</sheetData></worksheet>", "");
        cause = "line 1 of its part \"xl/worksheets/A.xml\"";
    }
    SECTION("a sheet with no part") {
        change(parts[book_part], "</sheets>", R"(<sheet name="Feb" r:id="x"/></sheets>)");
        cause = "its sheet \"Feb\" is missing";
    }
    SECTION("entities") {
        parts[sheet_part].insert(0, R"(<!DOCTYPE w [<!ENTITY a "b">]>)");
        cause = "a document type";
    }
    SECTION("endless nesting") {
        for (int level = 0; level < 1'000'000; ++level) parts["deep"] += "<a>";
        move_part(parts, "deep", sheet_part);
        cause = "16 MB";
    }
    SECTION("another kind of document") {
        parts[book_part] = "<document><body/></document>";
        cause = "no .xlsx workbook";
    }
    CHECK_THROWS_WITH(grid(parts), Contains(cause));
}

TEST_CASE("every type of cell gives its text") {
    const auto [cell, text] = GENERATE(table<std::string, std::string>({
        {R"(<c t="b"><v>false</v></c>)", "false"},
        {R"(<c t="b"><v> 0 </v></c>)", "false"},
        {R"(<c t="b"><v>true</v></c>)", "true"},
        {R"(<c t="b"><v>1</v></c>)", "true"},
        {R"(<c t="e"><f>1/0</f><v>#DIV/0!</v></c>)", "#DIV/0!"},
        {R"(<c><v>+1.5E3</v></c>)", "1500"},
        {R"(<c><f>A1</f></c>)", "a formula that was saved without its result"},
        {R"(<c t="str"><f>A1</f></c>)", "a formula that was saved without its result"},
        {R"(<c t="str"><f>""</f><v/></c>)", ""},
        {R"(<c t="str"><v>load_x0020_mw</v></c>)", "load mw"},
        {R"(<c t="inlineStr"><is><r><t>a</t></r><r><rPr><b/></rPr><t> </t></r><r><t>b</t></r><rPh><t>x</t></rPh></is></c>)",
         "a b"},
        {R"(<c t="inlineStr"><is><t>_x005F_x0041_ _x00e9__x5317__xD83D__xDE00_ _x12_</t></is></c>)",
         "_x0041_ é北\U0001F600 _x12_"},
        {R"(<c t="inlineStr"><is><t>a_x000D__x000A_b_x0000__xD83D_</t></is></c>)", "a\nb \uFFFD"},
        {R"(<c t="d" s="3"><v>2022-01-01T05:00:00Z</v></c>)", "2022-01-01T05:00:00Z"},
        {R"(<c t="d"><v>T12:59:59.9999997</v></c>)", "13:00:00"},
        {R"(<c t="d" s="4"><v>1899-12-31T01:30:00</v></c>)", "01:30:00"},
        {R"(<c t="d"><v>P1DT12H30M0.000S</v></c>)", "36.5"},
    }));
    CHECK(grid(sheet_row({"1", cell, "2"})) == "1|" + text + "|2");
}

TEST_CASE("the zeros of a writer that cannot calculate are no results") {
    const std::string zero = "<c><f>B1*2</f><v>0</v></c>";
    Parts parts = workbook_parts({{"A", sheet_row({zero, "0"})}});
    CHECK(grid(parts) == "0|0");
    change(parts[book_part], "</workbook>", R"(<calcPr fullCalcOnLoad="1"/></workbook>)");
    CHECK(grid(parts) == "a formula that was saved without its result|0");
    change(parts[sheet_part], zero, zero + "<c><f>2</f><v>2</v></c>");
    CHECK(grid(parts) == "a formula that was saved without its result|2|0");
}

TEST_CASE("cells that are merged down a column count for each row, unless they may hold a total") {
    const auto merged = [](const std::string& rows, const std::vector<std::string>& ranges) {
        Parts parts = workbook_parts({{"A", rows}});
        std::string merges;
        for (const auto& range : ranges) merges += fmt::format(R"(<mergeCell ref="{}"/>)", range);
        change(parts[sheet_part], "</sheetData>", "</sheetData><mergeCells>" + merges + "</mergeCells>");
        return grid(parts);
    };
    const std::string rows =
        sheet_row({"year", "owner", "name", "capacity"}) + sheet_row({"<c/>", "<c/>", "<c/>", "MW"}) +
        sheet_row({"2030", "Alder", "a", "600"}) + sheet_row({"<c/>", "<c/>", "b", "<c/>"});
    CHECK(merged(rows, {"A1:A2", "A3:A4", "B3:B900", "D3:D4"}) ==
          "year|owner|name|capacity/|||MW/2030|Alder|a|600/2030|Alder|b|merged with the cell above");
    CHECK(merged(sheet_row({"zone", "name"}) + sheet_row({"North", "a"}) + sheet_row({"<c/>", "b"}),
                 {"A2:A3"}) == "zone|name/North|a/North|b");
}

TEST_CASE("a repair time in [h]:mm is in hours, however short or regular") {
    CHECK(grid(formatted("[h]:mm", {0.5}, "mttr_h")) == "mttr_h|load_mw/12|100");
    CHECK(grid(formatted("[h]:mm", {2, 2 + 1.0 / 24}, "mttr_h")) == "mttr_h|load_mw/48|100/49|100");
}

TEST_CASE("a number's format says whether it is a date, a time or a share") {
    const auto [format, number, text] = GENERATE(table<std::string, double, std::string>({
        {"14", 44562, "2022-01-01"},
        {"14", 59, "1900-02-28"},
        {"14", 61, "1900-03-01"},
        {"22", 0.25, "06:00:00"},
        {"34", 44562, "2022-01-01"},  // Japanese.
        {"34", 0.25, "06:00:00"},     // Chinese.
        {"67", 0.25, "25%"},
        {"0.0\" %\"", 0.5, "0.5%"},
        {"0.0_%", 0.5, "0.5"},
        {"77", 44562.25, "2022-01-01 06:00:00"},
        {"81", 44562, "2022-01-01"},
        {"44", 44562, "44562"},
        {"[$-411]ggge\"年\"m\"月\"", 44562, "2022-01-01"},
        {"MMMM", 44562, "2022-01-01"},
        {"ว/ด/ปปปป", 44562, "2022-01-01"},
        {"[$-F400]h:mm:ss.000\\ AM/PM;@", 0.75, "18:00:00"},
        {"#,##0.0 MWh", 0.75, "0.75"},
        {"[$USD] 0.00;[Red]-0.00 \"days\"", 44562, "44562"},
        {"General\" h\"", 0.75, "0.75"},
        {"0.0\\%", 5, "5%"},
        {"[mm]:ss", 0.75, "18:00:00"},
    }));
    INFO(format);
    CHECK(grid(formatted(format, {number})) == text);
}

TEST_CASE("a style without a format takes that of its named style") {
    Parts parts = small_book();
    parts["xl/styles.xml"] = R"(<styleSheet><cellStyleXfs><xf numFmtId="0"/><xf numFmtId="9"/></cellStyleXfs>
                                <cellXfs><xf/><xf xfId="1"/></cellXfs></styleSheet>)";
    CHECK(grid(parts) == "a|2%");
}

TEST_CASE("elapsed times that pass 24:00 are numbers of hours") {
    const std::string format = GENERATE("46", "[h]:mm", "[HH]:MM:SS");
    CHECK(grid(formatted(format, {23 / 24.0, 1})) == "23:00:00/24:00:00");
    CHECK(grid(formatted(format, {0.5, 36.5 / 24, 50})) == "12/36.5/1200");
    CHECK(grid(formatted(format, {1, 24.25 / 24, 24.5 / 24})) == "24:00:00/24:15:00/24:30:00");
}

TEST_CASE("a clock in [h]:mm runs on past 24:00") {
    const int per_hour = GENERATE(1, 2, 4);
    const int first_step = GENERATE(0, 1);  // The start of the first interval, or its end.
    const std::string date = GENERATE("", "2022-01-01");
    CAPTURE(per_hour, first_step, date);
    const std::string date_cell = date.empty() ? "<c/>" : R"(<c t="str"><v>)" + date + "</v></c>";
    std::string rows = sheet_row({date.empty() ? "<c/>" : "date", "time", "load_mw"});
    for (int step = 0; step < 30 * per_hour; ++step) {
        const double days = (step + first_step) / (24.0 * per_hour);
        rows += sheet_row(
            {date_cell, fmt::format(R"(<c s="1"><v>{}</v></c>)", days), std::to_string(step / per_hour)});
    }
    Parts parts = workbook_parts({{"A", rows}});
    parts["xl/styles.xml"] = formatted("[h]:mm", {})["xl/styles.xml"];
    const Series series = series_in(parts);
    std::vector<double> hours(30);
    std::iota(hours.begin(), hours.end(), 0);
    CHECK(series.columns.at(0) == hours);
    CHECK(series.timeline.start_utc_s.value_or(0) == (date.empty() ? 0 : 1640995200));
}

TEST_CASE("days count from 1904 where the workbook says so, with or without a date's format") {
    const std::string format = GENERATE("22", "0");
    const std::string flag = GENERATE("1", "true", " true ");
    Parts parts = formatted(format, {43100, 43100 + 1 / 24.0, 43100 + 2 / 24.0}, "time");
    change(parts[book_part], "<workbookPr", "<workbookPr date1904='" + flag + "'");
    const Series series = series_in(parts);
    CHECK(series.timeline.start_utc_s == 1640995200);  // 1 January 2022.
    CHECK(series.timeline.hours == 3);
}

TEST_CASE("plain numbers count from 1904 only under a header of times, or if they tick like a clock") {
    const auto column = [](const std::string& header, double second) {
        Parts parts = formatted("0", {43100, second}, header);
        change(parts[book_part], "<workbookPr", "<workbookPr date1904='1'");
        return grid(parts);
    };
    CHECK_THAT(column("Zeit", 43100.25), Contains("2022-01-01 06:00:00"));
    CHECK_THAT(column("DateTimeUTC", 43250), Contains("2022-05-31"));
    CHECK_THAT(column("Delivery date", 43250), Contains("2022-05-31"));
    CHECK_THAT(column("Real-time load", 43250), Contains("43250"));
    CHECK_THAT(column("", 43250), Contains("43250"));
}

TEST_CASE("charts are no sheets, and hidden sheets are known") {
    Parts parts = workbook_parts({{"Chart", ""}, {"Old", ""}, {"A", ""}});
    change(parts[links_part], R"(Id="Chart" Type="r/worksheet")", R"(Id="Chart" Type="r/chartsheet")");
    change(parts[book_part], R"(name="Old")", R"(name="Old_x0020_data" state="veryHidden")");
    const std::string bytes = zipped(parts);
    const Workbook book(bytes, "book.xlsx");
    REQUIRE(book.sheets().size() == 2);
    CHECK(book.sheets()[0].name == "Old data");
    CHECK(book.sheets()[0].hidden);
    CHECK_FALSE(book.sheets()[1].hidden);
}

TEST_CASE("200,000 formatted empty rows change nothing") {
    std::string rows = sheet_row({"a"}) + sheet_row({"1"});
    for (int row = 3; row < 200'003; ++row)
        rows += fmt::format(
            R"(<row r="{}" spans="1:12" s="1" customFormat="1" ht="15.75" customHeight="1" thickBot="1"/>)",
            row);
    CHECK(grid(rows) == "a/1");
}

}  // namespace
}  // namespace meritsweep::test::workbooks
