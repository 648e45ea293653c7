#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tabular/table/archive.hpp"
#include "tabular/table/cell_format.hpp"
#include "tabular/table/cells.hpp"

namespace meritsweep {

/// An .xlsx file. Sheets are streamed, so that memory follows their cells and not their XML.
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
    void read_formats(const std::string& part);
    void read_shared_strings(const std::string& part);

    std::string file_;
    Archive archive_;
    std::vector<Sheet> sheets_;
    std::vector<CellFormat> formats_;  ///< By style.
    std::string shared_text_;
    std::vector<std::uint32_t> shared_ends_{0};
    bool counts_from_1904_ = false;
};

}  // namespace meritsweep
