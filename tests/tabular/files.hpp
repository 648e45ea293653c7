#pragma once

#include <map>
#include <string>
#include <vector>

#include "support/paths.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep::test {

/// A user's file, and the reference to it that a system file would hold.
struct UsersFile {
    /// `keys` is YAML: "decimal: comma, sheet: units".
    explicit UsersFile(const std::string& bytes, const std::string& keys = "");

    InputTable table() { return read_table(reference, inputs); }
    std::string warnings() const;

    Scratch scratch;
    Inputs inputs;
    Node reference;
};

std::string zipped(const std::map<std::string, std::string>& parts);

struct SheetXml {
    std::string name;
    std::string rows;
};

/// The parts of a workbook whose styles 1 to 4 are a percentage, a date, a date with a time, and a time.
std::map<std::string, std::string> workbook_parts(const std::vector<SheetXml>& sheets,
                                                  const std::string& shared_strings = "");

/// A row of a sheet. Cells that start with "<" are XML, those that start with a digit numbers, others text.
std::string sheet_row(const std::vector<std::string>& cells);

}  // namespace meritsweep::test
