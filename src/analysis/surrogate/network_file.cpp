#include "analysis/surrogate/network_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr const char* signature = "meritsweep-network";
constexpr double format_version = 1;
constexpr double most_units = 10000;

std::string column_line(std::string_view role, const ScaledColumn& column) {
    return fmt::format("{} {} {} {} {} {} {}\n", role, column.logarithmic ? "log" : "linear",
                       format_number(column.centre), format_number(column.scale), format_number(column.low),
                       format_number(column.high), column.name);
}

/// Walks the lines that are neither blank nor comments, word by word, and keeps them for the checksum.
class Lines {
public:
    Lines(std::string_view text, const std::string& file) : unread_(text), where_{file, 0} {
        if (unread_.starts_with("\xEF\xBB\xBF")) unread_.remove_prefix(3);
        next();
    }

    void next() {
        if (!rest_.empty()) damaged("the line is too long");
        if (!line_.empty()) earlier_.append(line_).push_back('\n');
        for (line_ = {}; line_.empty() && !unread_.empty();) {
            const auto end = std::min(unread_.find('\n'), unread_.size());
            line_ = trimmed(unread_.substr(0, end));
            unread_.remove_prefix(std::min(end + 1, unread_.size()));
            ++where_.line;
            if (line_.starts_with('#')) line_ = {};
        }
        rest_ = line_;
    }

    bool at_end() const { return line_.empty(); }

    /// Takes the line's first word if it is `keyword`.
    bool opens_with(std::string_view keyword) {
        if (rest_.substr(0, rest_.find(' ')) != keyword) return false;
        word();
        return true;
    }

    void require(std::string_view keyword) {
        if (opens_with(keyword)) return;
        damaged(fmt::format("{} where a line that starts with \"{}\" belongs",
                            at_end() ? "it ends" : "something else stands", keyword));
    }

    std::string_view word() {
        if (rest_.empty()) damaged("the line is too short");
        const auto first = rest_.substr(0, rest_.find(' '));
        rest_ = trimmed(rest_.substr(first.size()));
        return first;
    }

    double number() {
        const auto value = parse_number(word());
        if (!value) damaged("something else stands where a number belongs");
        return *value;
    }

    std::string remainder() { return std::string(std::exchange(rest_, {})); }
    std::string checksum_of_earlier() const { return content_hash(earlier_); }
    const Location& where() const { return where_; }

    [[noreturn]] void damaged(const std::string& cause) const {
        throw InputError(
            where_,
            fmt::format("this network file is damaged: {}. Copy it again, or run surrogate fit.", cause));
    }

private:
    std::string_view unread_;
    std::string_view line_;
    std::string_view rest_;
    std::string earlier_;
    Location where_;
};

void read_version(Lines& lines) {
    if (!lines.opens_with(signature)) {
        throw InputError(lines.where(), fmt::format("this is not a network file, which starts with \"{}\". "
                                                    "Give the file that surrogate fit wrote.",
                                                    signature));
    }
    const double version = lines.number();
    if (version > format_version) {
        throw InputError(
            lines.where(),
            fmt::format("this network file has format version {}, but this meritsweep reads version {}. "
                        "Use a newer meritsweep.",
                        format_number(version), format_number(format_version)));
    }
    if (version != format_version) lines.damaged("there is no such format version");
    lines.next();
}

std::vector<ScaledColumn> read_columns(Lines& lines, std::string_view role) {
    std::vector<ScaledColumn> columns;
    lines.require(role);
    do {
        const auto transform = lines.word();
        if (transform != "linear" && transform != "log") lines.damaged("a column is neither linear nor log");
        ScaledColumn column{.logarithmic = transform == "log"};
        for (double* number : {&column.centre, &column.scale, &column.low, &column.high})
            *number = lines.number();
        column.name = lines.remainder();
        if (column.name.empty()) lines.damaged("a column has no name");
        if (column.scale < 0 || column.low > column.high)
            lines.damaged("a column's scale or range is impossible");
        columns.push_back(std::move(column));
        lines.next();
    } while (lines.opens_with(role));
    return columns;
}

Perceptron read_layers(Lines& lines, std::size_t inputs) {
    Perceptron network{.inputs = inputs};
    lines.require("layer");
    do {
        const double units = lines.number();
        if (units < 1 || units > most_units || units != std::trunc(units))
            lines.damaged("a layer's size is impossible");
        const auto& names = activation_names();
        const std::string activation(lines.word());
        if (std::ranges::count(names, activation) == 0)
            lines.damaged("a layer's activation is not " + one_of(names));
        const std::size_t sources = network.layers.empty() ? inputs : network.layers.back().units;
        network.layers.push_back(
            {static_cast<std::size_t>(units), parse_activation(activation, lines.where())});
        lines.next();
        for (std::size_t unit = 0; unit < network.layers.back().units; ++unit) {
            lines.require("unit");
            for (std::size_t i = 0; i <= sources; ++i) network.weights.push_back(lines.number());
            lines.next();
        }
    } while (lines.opens_with("layer"));
    return network;
}

}  // namespace

std::string network_text(const Surrogate& surrogate, const std::string& comment) {
    const std::string first_line = fmt::format("{} {}\n", signature, format_number(format_version));
    std::string body;
    for (const auto& column : surrogate.inputs) body += column_line("input", column);
    for (const auto& column : surrogate.outputs) body += column_line("output", column);
    auto weight = surrogate.network.weights.begin();
    std::size_t sources = surrogate.network.inputs;
    for (const auto& layer : surrogate.network.layers) {
        body += fmt::format("layer {} {}\n", layer.units,
                            activation_names()[static_cast<std::size_t>(layer.activation)]);
        for (std::size_t unit = 0; unit < layer.units; ++unit) {
            body += "unit";
            for (std::size_t i = 0; i <= sources; ++i) append_number(body += ' ', *weight++);
            body += '\n';
        }
        sources = layer.units;
    }
    std::string comments;
    for (const auto& line : split(comment, '\n')) {
        if (!line.empty()) comments += fmt::format("# {}\n", line);
    }
    return fmt::format("{}{}{}checksum {}\n", first_line, comments, body, content_hash(first_line + body));
}

Surrogate parse_network(std::string_view text, const std::string& file) {
    Lines lines(text, file);
    read_version(lines);
    Surrogate surrogate;
    surrogate.inputs = read_columns(lines, "input");
    surrogate.outputs = read_columns(lines, "output");
    surrogate.network = read_layers(lines, surrogate.inputs.size());
    lines.require("checksum");
    if (surrogate.network.outputs() != surrogate.outputs.size())
        lines.damaged("the last layer does not have a unit for each output");
    if (lines.word() != lines.checksum_of_earlier()) lines.damaged("its content does not match its checksum");
    lines.next();
    if (!lines.at_end()) lines.damaged("it goes on after its checksum");
    return surrogate;
}

}  // namespace meritsweep
