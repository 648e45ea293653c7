#include "tabular/table/workbook.hpp"

#include <zip.h>

#include <array>

#include "core/text.hpp"
#include "target.hpp"

using namespace meritsweep;

namespace {

/// Changed bytes in a real archive only fail its checksums, so the input is the parts, between zero bytes.
std::string archive_of(std::string_view input) {
    const std::array names{
        "xl/sheet.xml", "xl/strings.xml", "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels",
        "_rels/.rels"};
    std::vector<std::string> parts{
        "",
        "<sst><si><t>a</t></si></sst>",
        R"(<s><cellXfs><xf/><xf numFmtId="9"/><xf numFmtId="22"/><xf numFmtId="20"/><xf numFmtId="46"/></cellXfs></s>)",
        R"(<w><sheets><sheet name="a" r:id="1"/></sheets></w>)",
        R"(<r><Relationship Id="1" Type="/worksheet" Target="sheet.xml"/>
           <Relationship Type="/styles" Target="styles.xml"/>
           <Relationship Type="/sharedStrings" Target="strings.xml"/></r>)",
        "<r/>"};
    const auto given = split(input, '\0');
    zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
    zip_source_keep(memory);
    zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (i < given.size() && !given[i].empty()) parts[i] = given[i];
        zip_file_add(archive, names[i], zip_source_buffer(archive, parts[i].data(), parts[i].size(), 0), 0);
        zip_set_file_compression(archive, i, ZIP_CM_STORE, 0);
    }
    fuzz::require(zip_close(archive) == 0 && zip_source_open(memory) == 0);
    std::string bytes(input.size() + 4096, '\0');
    bytes.resize(static_cast<std::size_t>(zip_source_read(memory, bytes.data(), bytes.size())));
    zip_source_close(memory);
    zip_source_free(memory);
    return bytes;
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto input = fuzz::as_text(data, size);
    const std::string bytes = Workbook::recognises(input) ? std::string(input) : archive_of(input);
    fuzz::may_refuse([&] {
        Workbook book(bytes, "book.xlsx");
        const Cells cells = book.read(book.sheets()[0]);
        for (std::size_t row = 0; row < cells.rows(); ++row) {
            for (std::size_t column = 0; column < cells.width(row); ++column)
                fuzz::require(is_utf8(cells.at(row, column)));
        }
    });
    return 0;
}
