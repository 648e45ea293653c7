#include "tabular/yaml/parse.hpp"

#include <fmt/format.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <sstream>

#include "core/text.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/yaml/node_builder.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_yaml_bytes = std::size_t{4} << 20U;

/// yaml-cpp holds every token of a bracketed value before it reports the first, so the builder's limits
/// would come too late. Brackets in comments and quotes count too, hence the allowance.
void refuse_floods(std::string_view text, const std::string& file) {
    std::size_t depth = 0, marks = 0;
    int line = 1;
    for (const char c : text) {
        if (c == '\n') ++line;
        if ((c == '[' || c == '{') && ++depth > 16 * most_yaml_levels) refuse_yaml_nesting({file, line});
        if ((c == ']' || c == '}') && depth > 0) --depth;
        const bool is_mark = std::string_view(",:[{?&*!").find(c) != std::string_view::npos;
        if (is_mark && ++marks > most_yaml_values) refuse_yaml_values({file, line});
    }
}

/// Text pasted from a web page is often indented with no-break spaces.
std::string with_plain_spaces(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool no_break = text.substr(at, 2) == "\u00A0";
        plain += no_break ? ' ' : text[at];
        at += no_break ? 1 : 0;
    }
    return plain;
}

/// The number in an escape such as \u00e9 at the start of `text`; otherwise 0.
unsigned escaped_unit(std::string_view text) {
    unsigned unit = 0;
    if (text.size() < 6 || !text.starts_with("\\u")) return 0;
    return std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr == text.data() + 6 ? unit : 0;
}

/// JSON escapes a character beyond U+FFFF as a pair of surrogates, which yaml-cpp knows only as one \U.
std::string with_surrogates_joined(std::string_view text) {
    std::string joined;
    bool in_string = false;  // JSON's strings end on the line that they begin on.
    for (std::size_t at = 0; at < text.size(); ++at) {
        const unsigned high = in_string ? escaped_unit(text.substr(at)) : 0;
        const unsigned low = high >> 10U == 0x36 ? escaped_unit(text.substr(at + 6)) : 0;
        if (low >> 10U == 0x37) {
            joined += fmt::format("\\U{:08x}", 0x10000 + ((high & 0x3ffU) << 10U | (low & 0x3ffU)));
            at += 11;
        } else if (in_string && text[at] == '\\') {
            joined += text.substr(at++, 2);
        } else {
            in_string = text[at] != '\n' && in_string != (text[at] == '"');
            joined += text[at];
        }
    }
    return joined;
}

/// The usual causes, which the parser's own words do not name.
[[noreturn]] void refuse_syntax(const YAML::Exception& error, const std::string& text,
                                const std::string& file) {
    std::istringstream lines(text);
    std::string line, next;
    int number = 0, odd_quotes = 0, tabbed = 0;
    while (number <= error.mark.line && std::getline(lines, next)) {
        line = next;
        ++number;
        const auto code = std::string_view(line).substr(0, line.find('#'));
        const bool odd = std::ranges::count(code, '"') % 2 == 1 || std::ranges::count(code, '\'') % 2 == 1;
        if (odd && odd_quotes == 0) odd_quotes = number;
        if (tabbed == 0 && !trimmed(code).empty() && code.find('\t') < code.find_first_not_of(" \t"))
            tabbed = number;
    }
    std::string cause = is_utf8(error.msg) ? error.msg : "unknown escape character";
    if (error.msg == YAML::ErrorMsg::DOC_IN_SCALAR && odd_quotes > 0) {
        cause = "a quote is not closed";
        number = odd_quotes;
    } else if (tabbed > 0) {
        cause = "this line is indented with a tab. Use spaces";
        number = tabbed;
    } else if (error.msg.starts_with(YAML::ErrorMsg::INVALID_UNICODE)) {
        cause = "an escape names no character, or only one half of a surrogate pair";
    } else if (line.find("${") != std::string::npos) {
        cause += ". Inside braces or brackets, a path with ${...} needs quotes";
    } else if (line.find('\\') != std::string::npos) {
        cause += ". Write paths with / or in single quotes";
    } else if (error.msg == YAML::ErrorMsg::MAP_VALUE || error.msg == YAML::ErrorMsg::END_OF_MAP) {
        cause += ". Check the indentation, and put quotes around text with a colon in it";
    }
    throw InputError({file, number}, fmt::format("this is not valid YAML: {}.", cause));
}

}  // namespace

Node parse_yaml(const std::string& bytes, const std::string& file) {
    if (bytes.size() > most_yaml_bytes) {
        throw InputError({file}, fmt::format("this is over the limit of {} MB for a job or system file.",
                                             most_yaml_bytes >> 20U));
    }
    const std::string text = with_surrogates_joined(with_plain_spaces(decode_text(bytes, "", file).utf8));
    refuse_floods(text, file);
    // Without the mark that ends a document, a quote that is never closed silently takes the rest of the
    // file.
    std::istringstream stream(text + "\n...\n");
    try {
        YAML::Parser parser(stream);
        NodeBuilder first(file);
        parser.HandleNextDocument(first);
        Node root = std::move(first).root();
        // A last "---" is harmless. The parser never gets past some stray marks, hence the count.
        for (int documents = 1;; ++documents) {
            NodeBuilder later(file);
            if (!parser.HandleNextDocument(later)) break;
            const Node more = std::move(later).root();
            if (more.kind == Node::Kind::empty && documents < 8) continue;
            throw InputError(
                {file, more.children.empty() ? 0 : more.children[0].where.line},
                "there is more after the end of the first YAML document. Remove the --- between them or, "
                "if there is none, check the indentation. Several jobs go under `studies`.");
        }
        if (root.is_map())
            std::erase_if(root.children, [](const Node& entry) { return entry.key.starts_with("x-"); });
        return root;
    } catch (const YAML::Exception& error) {
        refuse_syntax(error, text, file);
    }
}

}  // namespace meritsweep
