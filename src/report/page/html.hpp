#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Pieces of HTML. Arguments called `text` are escaped; those called `html` are not.
namespace meritsweep::page {

std::string escaped(std::string_view text);
std::string element(std::string_view tag, std::string_view html, std::string_view style_class = "");
std::string text_element(std::string_view tag, std::string_view text, std::string_view style_class = "");

/// A link to a file of the output folder.
std::string link(std::string_view file, std::string_view text);

/// A table that scrolls by itself on a narrow screen. Each row is the HTML of its cells.
std::string table(const std::string& header_html, const std::vector<std::string>& rows_html);
std::string header_cells(const std::vector<std::string>& texts);
std::string number_cell(double number);

std::string base64(std::string_view bytes);

std::string_view style_sheet();

}  // namespace meritsweep::page
