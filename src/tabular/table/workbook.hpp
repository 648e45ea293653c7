#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tabular/table/archive.hpp"
#include "tabular/table/cells.hpp"
#include "tabular/table/relationships.hpp"
#include "tabular/table/sheet.hpp"

namespace meritsweep {

/// An .xlsx file, by ECMA-376, Transitional or Strict. Sheets are streamed, so that memory follows their
/// cells and not their XML.
///
/// libzip and Expat do the unpacking and parsing. Debian 12's whole readers will not do: FreeXL 1.0 reads
/// only .xls, and Orcus 0.17 drops inline strings and reads the boolean "true" as false.
class Workbook {
public:
    struct Sheet {
        std::string name;
        std::string part;
        bool hidden = false;
    };

    static bool recognises(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

    /// `bytes` must outlive the workbook.
    Workbook(std::string_view bytes, const std::string& file);

    /// At least one.
    const std::vector<Sheet>& sheets() const { return sheets_; }
    Cells read(const Sheet& sheet);

private:
    void read_book(const std::string& part, const std::vector<Relationship>& links);
    void read_formats(const std::string& part);
    void read_shared_strings(const std::string& part);

    std::string file_;
    Archive archive_;
    std::vector<Sheet> sheets_;
    SheetContext context_;
};

}  // namespace meritsweep
