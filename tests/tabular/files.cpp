#include "files.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <cctype>
#include <stdexcept>

#include "core/text.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep::test {

UsersFile::UsersFile(const std::string& bytes, const std::string& keys) {
    scratch.write("table.csv", bytes);
    const std::string yaml = fmt::format("units: {{file: table.csv, {}}}", keys);
    reference = parse_yaml(yaml, scratch.path("system.yaml")).at("units");
}

std::string UsersFile::warnings() const {
    return join(inputs.warnings(), "\n");
}

std::string zipped(const std::map<std::string, std::string>& parts) {
    const Scratch scratch;
    zip_t* archive = zip_open(scratch.path("parts.zip").c_str(), ZIP_CREATE, nullptr);
    for (const auto& [name, bytes] : parts) {
        const auto index =
            zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0);
        zip_set_file_compression(archive, static_cast<zip_uint64_t>(index), ZIP_CM_DEFLATE, 1);
    }
    if (zip_close(archive) != 0) throw std::runtime_error("cannot write a zip archive");
    return read_file(scratch.path("parts.zip"));
}

std::map<std::string, std::string> workbook_parts(const std::vector<SheetXml>& sheets,
                                                  const std::string& shared_strings) {
    std::map<std::string, std::string> parts;
    std::string listed, links = R"(<Relationship Id="a" Type="r/styles" Target="styles.xml"/>
                                   <Relationship Id="b" Type="r/sharedStrings" Target="/xl/sharedStrings.xml"/>)";
    for (const auto& [name, rows] : sheets) {
        listed += fmt::format(R"(<sheet name="{0}" r:id="{0}"/>)", name);
        links +=
            fmt::format(R"(<Relationship Id="{0}" Type="r/worksheet" Target="worksheets/{0}.xml"/>)", name);
        parts["xl/worksheets/" + name + ".xml"] =
            "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
    }
    parts["xl/workbook.xml"] = "<workbook><workbookPr/><sheets>" + listed + "</sheets></workbook>";
    parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
    parts["xl/sharedStrings.xml"] = "<sst>" + shared_strings + "</sst>";
    parts["xl/styles.xml"] = R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\ h:mm"/>
        <numFmt numFmtId="165" formatCode="[Red]0.0 &quot;MWh&quot;"/></numFmts><cellXfs><xf numFmtId="165"/>
        <xf numFmtId="10"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="20"/></cellXfs></styleSheet>)";
    return parts;
}

std::string sheet_row(const std::vector<std::string>& cells) {
    std::string xml = "<row>";
    for (const auto& cell : cells) {
        if (cell.starts_with('<')) {
            xml += cell;
        } else if (std::isdigit(static_cast<unsigned char>(cell[0])) != 0) {
            xml += "<c><v>" + cell + "</v></c>";
        } else {
            xml += R"(<c t="inlineStr"><is><t>)" + cell + "</t></is></c>";
        }
    }
    return xml + "</row>";
}

}  // namespace meritsweep::test
