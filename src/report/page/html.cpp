#include "report/page/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "report/figures/wording.hpp"

namespace meritsweep::page {

std::string escaped(std::string_view text) {
    std::string html;
    for (const char c : text) {
        switch (c) {
            case '&':
                html += "&amp;";
                break;
            case '<':
                html += "&lt;";
                break;
            case '>':
                html += "&gt;";
                break;
            case '"':
                html += "&quot;";
                break;
            case '\'':
                html += "&#39;";
                break;
            default:
                html += c;
        }
    }
    return html;
}

std::string element(std::string_view tag, std::string_view html, std::string_view style_class) {
    const bool in_line =
        tag == "td" || tag == "th" || tag == "code" || tag == "small" || tag == "strong" || tag == "span";
    return fmt::format("<{0}{1}>{2}</{0}>{3}", tag,
                       style_class.empty() ? "" : fmt::format(" class=\"{}\"", style_class), html,
                       in_line ? "" : "\n");
}

std::string text_element(std::string_view tag, std::string_view text, std::string_view style_class) {
    return element(tag, escaped(text), style_class);
}

std::string link(std::string_view file, std::string_view text) {
    std::string address;
    for (const char c : file) {
        const bool plain =
            (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '-' && c <= '9') || c == '_';
        address += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
    return fmt::format("<a href=\"{}\">{}</a>", address, escaped(text));
}

std::string table(const std::string& header_html, const std::vector<std::string>& rows_html) {
    std::string body;
    for (const auto& row : rows_html) body += element("tr", row);
    const std::string head = header_html.empty() ? "" : element("thead", element("tr", header_html));
    return element("div", element("table", head + element("tbody", body)), "scrolls");
}

std::string header_cells(const std::vector<std::string>& texts) {
    std::string html;
    for (const auto& text : texts) html += text_element("th", text);
    return html;
}

std::string number_cell(double number) {
    return element("td", figures::rounded(number), "number");
}

std::string base64(std::string_view bytes) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
        std::uint32_t group = 0;
        for (std::size_t i = 0; i < 3; ++i)
            group = group << 8U | (i < count ? static_cast<unsigned char>(bytes[at + i]) : 0U);
        for (std::size_t i = 0; i < 4; ++i) text += i <= count ? digits[group >> (18 - 6 * i) & 63U] : '=';
    }
    return text;
}

std::string_view style_sheet() {
    return R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1d232a; background: #fff; max-width: 62rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; overflow-wrap: break-word }
h1 { font-size: 1.7rem; line-height: 1.25; margin: 0 0 .3rem }
h2 { font-size: 1.25rem; margin: 2.4rem 0 .8rem; padding-bottom: .2rem; border-bottom: 1px solid #c9d0d8 }
h3 { font-size: 1.05rem; margin: 1.6rem 0 .3rem }
h4 { font-size: .95rem; margin: 1.3rem 0 .2rem }
h2, h3, h4, summary { break-after: avoid }
p { margin: .4rem 0 }
a { color: #0b5d96 }
nav { display: flex; flex-wrap: wrap; gap: .2rem 1.2rem; margin: .8rem 0 }
small, .faint { color: #5a6470; font-weight: normal }
code, pre { font: .87em/1.45 ui-monospace, monospace }
pre { background: #f4f6f8; padding: .7rem .9rem; white-space: pre-wrap; overflow-wrap: anywhere }
.alert { border-left: 4px solid #c25400; background: #fdf3e8; padding: .5rem .9rem; margin: .7rem 0 }
.scrolls { overflow-x: auto; margin: .4rem 0 .8rem }
table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums }
th, td { padding: .22rem .6rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e3e7eb }
thead th { vertical-align: bottom; border-bottom: 1.5px solid #5a6470 }
.number { text-align: right }
td.number { white-space: nowrap }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(22rem, 100%), 1fr)); gap: 0 2.5rem }
dl { display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr); gap: .15rem 1rem; margin: .4rem 0; font-size: .93rem }
dl.hashes { grid-template-columns: minmax(0, 1fr) fit-content(50%) }
dt { color: #5a6470; overflow-wrap: anywhere }
dd { margin: 0; overflow-wrap: anywhere }
figure { margin: 1.6rem 0 2.2rem }
figure, tr, .preview { break-inside: avoid }
img { display: block; max-width: 100%; height: auto; margin: 0 auto }
figcaption { font-size: .9rem; margin-top: .4rem }
summary { cursor: pointer; color: #0b5d96; font-size: .9rem; margin: .3rem 0 }
@media (max-width: 40rem) {
  table { font-size: .78rem }
  th, td { padding: .2rem .35rem }
}
@page { margin: 16mm }
@media print {
  body { font-size: 10pt; max-width: none; padding: 0 }
  nav, .files, details:not([open]) { display: none }
  a { color: inherit; text-decoration: none }
  .scrolls { overflow: visible }
  table { font-size: 7pt }
  th, td { padding: .12rem .3rem }
  figure img {   max-height: 215mm; object-fit: contain }
}
)";
}

}  // namespace meritsweep::page
