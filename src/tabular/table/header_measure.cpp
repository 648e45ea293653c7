#include "tabular/table/header_measure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <initializer_list>

#include "core/text.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/measure.hpp"
#include "tabular/table/measure_terms.hpp"
#include "tabular/table/rating.hpp"

namespace meritsweep {
namespace {

using Dimension = Measure::Dimension;

constexpr std::size_t longest_header_with_unit = 300;

/// A word or a sign of a header, with the bytes that it takes there.
struct Token {
    std::string word;  ///< In lower case.
    std::size_t begin = 0;
    std::size_t end = 0;

    bool is(std::initializer_list<std::string_view> words) const {
        return std::ranges::count(words, word) > 0;
    }
};

bool is_capital(char c) {
    return c >= 'A' && c <= 'Z';
}

bool is_small(char c) {
    return c >= 'a' && c <= 'z';
}

/// Splits "LoadkW", "CostPerMWh" and "capacitykw". Short words stay whole: "HKW" is a heat and power plant.
void add_word(std::string_view header, std::size_t begin, std::size_t end, std::vector<Token>& tokens) {
    while (begin < end) {
        const auto lower = [&](std::size_t to) { return lower_case(header.substr(begin, to - begin)); };
        std::size_t cut = term_named(lower(end)) ? end : begin + 1;
        for (; cut < end; ++cut) {
            const auto rest = header.substr(cut, end - cut);
            const bool in_kilowatt = header[cut - 1] == 'k' && rest[0] == 'W';
            const bool is_hump = is_small(header[cut - 1]) && is_capital(rest[0]) && !in_kilowatt;
            const bool is_suffix = cut >= begin + 4 && std::isalpha(header[cut - 1] & 0x7F) != 0 &&
                                   rest.size() <= 3 &&
                                   Token{lower_case(rest)}.is({"kw", "mw", "gw", "kwh", "mwh", "gwh"});
            const bool is_per = rest.starts_with("per") && cut > begin + 2 && term_named(lower(cut));
            const bool after_rating = std::isdigit(header[begin] & 0x7F) != 0;
            if (is_hump || is_suffix || is_per || (rest.starts_with("kW") && !after_rating)) break;
        }
        tokens.push_back({lower(cut), begin, cut});
        begin = cut;
    }
}

/// The capital tells Canada's C$ from the cents of c$.
bool is_dollar_of_a_country(std::string_view text) {
    return Token{std::string(text)}.is(
        {"A$", "AU$", "C$", "CA$", "HK$", "MX$", "NT$", "NZ$", "R$", "S$", "US$"});
}

std::vector<Token> tokens_of(std::string_view header) {
    static constexpr std::array<std::array<std::string_view, 2>, 21> signs{
        {{"(", "("},  {"[", "("}, {"{", "("}, {"（", "("}, {")", ")"},     {"]", ")"}, {"}", ")"},
         {"）", ")"}, {"/", "/"}, {"%", "%"}, {"‰", "‰"},  {"\u202F", ""}, {"$", "$"}, {"€", "€"},
         {"£", "£"},  {"¢", "¢"}, {"¥", "¥"}, {"／", "/"}, {"·", ""},      {"₂", ""},  {"\u00A0", ""}}};
    std::vector<Token> tokens;
    std::size_t word = 0;
    for (std::size_t at = 0; at < header.size();) {
        const auto* sign = std::ranges::find_if(
            signs, [&](const auto& one) { return header.substr(at).starts_with(one[0]); });
        const auto byte = static_cast<unsigned char>(header[at]);
        if (sign == signs.end() && (byte >= 0x80 || std::isalnum(byte) != 0)) {
            ++at;
            continue;
        }
        const std::size_t end = at + (sign != signs.end() ? (*sign)[0].size() : 1);
        if (is_dollar_of_a_country(header.substr(word, end - word))) {
            tokens.push_back({"$", word, end});
        } else if (at == word + 1 && term_named(lower_case(header.substr(word, end - word)))) {
            tokens.push_back({lower_case(header.substr(word, end - word)), word, end});  // "k€".
        } else {
            add_word(header, word, at, tokens);
            if (sign != signs.end() && !(*sign)[1].empty())
                tokens.push_back({std::string((*sign)[1]), at, end});
        }
        at = word = end;
    }
    add_word(header, word, header.size(), tokens);
    for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
        if (tokens[i].word != "per" || !tokens[i + 1].is({"mille", "mil"})) continue;
        tokens[i] = {"‰", tokens[i].begin, tokens[i + 1].end};
        tokens.erase(tokens.begin() + static_cast<std::ptrdiff_t>(i) + 1);
    }
    return tokens;
}

/// The power of ten that "10^3", "'000", "x1000" or "in 1,000" puts before a unit. A plain "1000" may as well
/// be a plant's rating, and counts only `if_plain`.
std::optional<int> multiplier_in(std::string_view written, bool if_plain) {
    std::string text = lower_case(written);
    std::erase_if(text, [](char c) { return std::string_view(" ',.*s").find(c) != std::string_view::npos; });
    for (const std::string_view mark : {"in", "x", "×", "’"}) {
        if (!text.starts_with(mark)) continue;
        text.erase(0, mark.size());
        if_plain = true;
    }
    if (text == "000" || text == "10³") return 3;
    if (text == "10⁶") return 6;
    const auto power = text.substr(0, text.size() - 1);
    if ((power == "10^" || power == "1e") && std::isdigit(text.back() & 0x7F) != 0) return text.back() - '0';
    if (if_plain && text.starts_with("10") && text.size() < 8 &&
        text.find_first_not_of('0', 1) == std::string::npos)
        return static_cast<int>(text.size()) - 1;
    return {};
}

bool is_remark_on_unit(const Token& token) {
    return token.is({"(", ")", "/", "in", "avg", "average", "mean", "hourly", "net", "gross", "ac", "dc",
                     "electric", "real", "nominal", "hhv", "lhv"});
}

/// Finds the units among a header's tokens.
class MeasureSearch {
public:
    MeasureSearch(std::string_view header, const std::vector<std::string>& headers)
        : header_(header), headers_(headers), tokens_(tokens_of(header)) {}

    /// One in brackets comes before one without, a certain one before a doubtful one, and then the last.
    std::optional<Measure> best() {
        std::optional<Measure> best;
        int best_rank = 0;
        for (std::size_t first = 0; first < tokens_.size(); first = std::max(at_, first + 1)) {
            at_ = first;
            if (tokens_[first].is({"(", ")"})) in_brackets_ = tokens_[first].word == "(";
            auto measure = take_measure();
            if (!measure) continue;
            // What is doubtful by itself still corrects its like: `mttr_h (days)`, `co2_t_per_mwh (kg)`.
            const bool corrects =
                in_brackets_ &&
                (measure->is(Dimension::time) ||
                 (best && best->top.dimension == Dimension::mass && measure->is(Dimension::mass)));
            const int rank = (measure->is_certain ? 2 : 0) + (in_brackets_ ? 1 : 0) +
                             (corrects && !measure->is_certain ? 2 : 0);
            if (rank < best_rank) continue;
            describe(*measure, first);
            best = std::move(measure);
            best_rank = rank;
        }
        return best;
    }

    /// The unit that `best` could not tell from part of a rating.
    std::string_view doubtful_unit() const { return doubtful_unit_; }

private:
    bool next_is(std::initializer_list<std::string_view> words) const {
        return at_ < tokens_.size() && tokens_[at_].is(words);
    }
    bool has_word(std::initializer_list<std::string_view> words) const {
        return std::ranges::any_of(tokens_, [&](const Token& token) { return token.is(words); });
    }
    bool names_a_quantity() const {
        return has_word(
            {"load", "demand", "consumption", "power", "energy", "capacity", "output", "generation"});
    }
    std::string_view spelling(const Token& token) const {
        return header_.substr(token.begin, token.end - token.begin);
    }

    bool is_code(const Token& token) const {
        return token.word.size() == 3 && std::ranges::all_of(spelling(token), is_capital);
    }
    bool is_currency(std::size_t at) const {
        const auto term = at < tokens_.size() ? term_named(tokens_[at].word) : std::nullopt;
        return term && term->dimension == Dimension::money && term->exponent == 0;
    }

    /// Whether the next word says of which currency the cents before it are: "ct€", "cts EUR". Set apart from
    /// it, a letter or two may be a name, as in "Zone C $/MWh".
    bool next_is_currency_of_cents() const {
        const Token &cents = tokens_[at_ - 1], &next = tokens_[at_];
        if (cents.end == next.begin) return is_currency(at_) || is_code(next);
        if (!is_currency(at_) || header_[cents.end] == ',') return false;
        return cents.is({"¢", "cts", "cent", "cents", "pence", "centimes", "øre", "öre"}) ||
               (in_brackets_ && spelling(cents) == cents.word);
    }

    /// Of ten: "million", "giga", or a number that opens the brackets.
    int take_multiplier() {
        for (const auto& [word, exponent] : {std::pair{"thousand", 3},
                                             {"thousands", 3},
                                             {"million", 6},
                                             {"millions", 6},
                                             {"kilo", 3},
                                             {"mega", 6},
                                             {"giga", 9}}) {
            if (!next_is({word})) continue;
            ++at_;
            return exponent;
        }
        if (next_is({"k", "mio", "mn"}) && is_currency(at_ + 1) && (in_brackets_ || !next_is({"k", "mn"})))
            return tokens_[at_++].word == "k" ? 3 : 6;
        // R's clean_names makes k_w of kW, and m_wh of MWh.
        if (next_is({"k", "m", "g"}) && at_ + 1 < tokens_.size() && tokens_[at_ + 1].is({"w", "wh"})) {
            const char prefix = tokens_[at_++].word[0];
            return prefix == 'k' ? 3 : prefix == 'm' ? 6 : 9;
        }
        if (at_ == 0 || tokens_[at_ - 1].word != "(") return 0;
        std::size_t unit = at_;
        while (unit < std::min(tokens_.size(), at_ + 4) && !term_named(tokens_[unit].word)) ++unit;
        if (unit == at_ || unit == tokens_.size()) return 0;
        const std::size_t begin = tokens_[at_ - 1].end;
        const auto exponent =
            multiplier_in(header_.substr(begin, tokens_[unit].begin - begin), names_a_quantity());
        if (exponent) at_ = unit;
        return exponent.value_or(0);
    }

    /// "kWh", "million Btu", "kW h", "MWh_th", "kg CO2".
    std::optional<Measure::Term> take_term() {
        const std::size_t start = at_;
        const int exponent = take_multiplier();
        const bool is_short = next_is({"short"});
        if (is_short) ++at_;
        auto term = at_ < tokens_.size() ? term_named(tokens_[at_].word) : std::nullopt;
        if (!term) {
            at_ = start;
            return {};
        }
        // Traders mark pence and cents by a small last letter.
        if (spelling(tokens_[at_]) == "GBp" || spelling(tokens_[at_]) == "USd") term->exponent = -2;
        ++at_;
        if (term->dimension == Dimension::money && term->exponent == -2 && at_ < tokens_.size() &&
            next_is_currency_of_cents())
            ++at_;
        term->exponent += exponent;
        if (is_short && term->dimension == Dimension::mass) term->size = 0.90718474;
        for (; at_ < tokens_.size(); ++at_) {
            const auto word = spelling(tokens_[at_]);
            if (term->dimension == Dimension::power && (word == "h" || next_is({"hour", "hours", "ч"}))) {
                *term = {Dimension::energy, "MWh", term->exponent};
            } else if (term->dimension == Dimension::energy &&
                       (word == "th" || next_is({"thermal", "fuel"}))) {
                term->dimension = Dimension::heat;
            } else if (term->dimension == Dimension::money && term->exponent == 0 &&
                       next_is({"cent", "cents"})) {
                term->exponent = -2;
            } else if (word != "el" && word != "e" && !next_is({"co", "co2", "co2e", "co2eq", "eq"})) {
                break;
            }
        }
        return term;
    }

    /// "eur_mwh" is a ratio, but the "ct" of "ct_mwh" is Connecticut unless the header speaks of a price.
    bool is_ratio(const Measure::Term& top, const Token& word, const Measure::Term& bottom) const {
        const bool is_doubtful =
            word.is({"ore", "usc", "euc", "auc", "zac"}) || (word.word.size() <= 2 && is_small(word.word[0]));
        const bool of_energy = bottom.dimension == Dimension::energy || bottom.dimension == Dimension::heat;
        switch (top.dimension) {
            case Dimension::money:
                return (of_energy || bottom.dimension == Dimension::mass) &&
                       (!is_doubtful || names_a_price(header_));
            case Dimension::mass:
                return of_energy && (!is_doubtful || has_word({"co2", "emission", "emissions"}));
            case Dimension::heat:
                return of_energy && (!is_doubtful || has_word({"heat", "heatrate"}));
            case Dimension::power:
                return bottom.dimension == Dimension::time && has_word({"ramp"});
            default:
                return false;
        }
    }

    /// Whether another header differs only by what can be no unit: `load_E` beside `load_W`.
    bool is_one_of_several_names(const Token& token) const {
        const auto own = spelling(token);
        if (token.word != "w" && own != "KW" && own != "GW" && own != "TW") return false;
        return std::ranges::any_of(headers_, [&](std::string_view other) {
            if (token.word == "w" && other != header_ &&
                has_any_word(other, {"north", "south", "east", "central", "ne", "nw", "se", "sw"}) &&
                !in_brackets_ && !has_any_word(other, {"w"}))
                return true;
            if (other.size() != header_.size() || !other.starts_with(header_.substr(0, token.begin)) ||
                !other.ends_with(header_.substr(token.end)))
                return false;
            const auto code = other.substr(token.begin, own.size());
            const Token name{lower_case(code)};
            return !name.is({"w", "kw", "mw", "gw", "tw", "he", "hr", "id"}) &&
                   std::ranges::all_of(code, is_small(own[0]) ? is_small : is_capital);
        });
    }

    /// Whether a power or an energy belongs to the name: "PV under 10 kW", "Unit 3 (600 MW)".
    bool is_rating(const Measure::Term& term, std::size_t first) {
        if (term.dimension != Dimension::power && term.dimension != Dimension::energy) return false;
        const std::size_t begin = tokens_[first].begin;
        const UnitRole role = role_of_unit(header_, begin, headers_);
        if (role == UnitRole::unit || role == UnitRole::rating) return role == UnitRole::rating;
        if (in_brackets_) return role == UnitRole::likely_rating;
        // Either reading of MW gives the same numbers.
        if (term.dimension == Dimension::power && term.exponent == 0) return false;
        doubtful_unit_ = header_.substr(begin, tokens_[at_ - 1].end - begin);
        return role == UnitRole::likely_rating;
    }

    /// Whether the word before "per kWh" may be a coin that is not known, as in `price_fen_per_kwh`.
    bool may_be_a_coin(const Token& word, const Measure::Term& bottom) const {
        return bottom.exponent != 0 && is_small(word.word[0]) && !is_remark_on_unit(word) &&
               !names_a_price(word.word) && names_a_price(header_.substr(0, word.begin));
    }

    /// Whether a term with no other above or below it is meant as a unit.
    bool stands_as_unit(const Measure::Term& term, std::size_t first) const {
        const Token& token = tokens_[first];
        const bool is_last = at_ == tokens_.size();
        const bool follows_number =
            first > 0 && parse_number(tokens_[first - 1].word) && header_[tokens_[first - 1].end] == ' ';
        const bool is_electric = term.dimension == Dimension::power || term.dimension == Dimension::energy;
        if (in_brackets_ && follows_number && !is_electric) return false;  // "Battery (4 h)".
        if (is_one_of_several_names(token)) return false;
        if (term.dimension == Dimension::money)
            return term.exponent >= 0 || token.word.size() > 3 || token.is({"¢", "gbp", "gbx", "usd"}) ||
                   (in_brackets_ && is_small(spelling(token).back()) && token.is({"ct", "cts", "p", "usc"}) &&
                    next_is({")"}) && names_a_price(header_));
        if (term.dimension == Dimension::unrelated && token.is({"kv", "hz"})) return in_brackets_;
        if (in_brackets_) return true;
        if (term.dimension == Dimension::time)
            return is_last && first > 0 && !token.is({"min", "hour", "day", "week", "year", "minute"});
        if (token.is({"w", "tw", "watt", "watts"}) || spelling(token) == "WH") {
            return is_last && (names_a_quantity() ||
                               has_word({"p", "pv", "solar", "wind", "mean", "sd", "turbine", "pump", "run",
                                         "limit", "initial", "reserve", "other", "in"}));
        }
        // Before a name, KW is a Kraftwerk.
        return first > 0 || is_last || (spelling(token) != "KW" && spelling(token) != "GW") ||
               (tokens_.size() == 2 && names_a_quantity());
    }

    /// The "15min", "30 min" or "interval" of "kWh/15min", which the rows' times show as well.
    bool take_step() {
        const auto is_minutes = [&](std::size_t at) {
            return at < tokens_.size() && tokens_[at].word.ends_with("min");
        };
        const bool is_number = at_ < tokens_.size() && std::isdigit(tokens_[at_].word[0] & 0x7F) != 0;
        if (is_number && !is_minutes(at_) && is_minutes(at_ + 1)) ++at_;
        if (!(is_number && is_minutes(at_)) && !next_is({"hh", "interval", "period", "step"})) return false;
        ++at_;
        return true;
    }

    std::optional<Measure> take_ratio(std::optional<Measure::Term> top, std::size_t first) {
        ++at_;
        if (top && (top->dimension == Dimension::energy || top->dimension == Dimension::power) && take_step())
            return Measure{*top};
        auto bottom = take_term();
        if (bottom && bottom->dimension == Dimension::power && next_is({"/"}) && at_ + 1 < tokens_.size() &&
            tokens_[at_ + 1].word == "h") {  // "EUR/MW/h".
            *bottom = {Dimension::energy, "MWh", bottom->exponent};
            at_ += 2;
        }
        if (top && bottom) {
            if (top->dimension == Dimension::energy && bottom->dimension == Dimension::time)
                return Measure{{Dimension::power, "MW", top->exponent, 60 / bottom->size}};
            const bool is_of_letters = at_ == first + 3 && tokens_[first].word.size() == 1 &&
                                       is_small(tokens_[first].word[0]) && tokens_[at_ - 1].word.size() == 1;
            return Measure{.top = *top, .bottom = *bottom, .is_certain = !is_of_letters};
        }
        if (top) {
            if (at_ < tokens_.size() && !next_is({")"})) ++at_;
            return Measure{.top = *top, .bottom = {Dimension::other}, .is_certain = in_brackets_};
        }
        if (!bottom) return {};
        const Token* before = first > 0 && tokens_[first - 1].word != "(" ? &tokens_[first - 1] : nullptr;
        if (before != nullptr && !is_code(*before) && (in_brackets_ || may_be_a_coin(*before, *bottom)))
            return Measure{{Dimension::other}, *bottom};
        if (in_brackets_ || names_a_price(header_)) return Measure{*term_named("$"), *bottom};
        // Physicists write "P / kW".
        const bool is_divided =
            tokens_[first].word == "/" && (bottom->dimension == Dimension::power ||
                                           (bottom->dimension == Dimension::energy &&
                                            has_word({"energy", "load", "demand", "consumption"})));
        if (is_divided) return Measure{*bottom};
        return Measure{.top = {Dimension::unnamed}, .bottom = *bottom, .is_certain = false};
    }

    std::optional<Measure> take_measure() {
        const std::size_t first = at_;
        if (tokens_[first].word == "p" && first == 0 && !names_a_price(header_) && tokens_.size() == 3 &&
            term_named(tokens_[2].word).value_or(Measure::Term()).dimension == Dimension::power)
            return {};  // The power of "P / kW", not pence.
        if (header_.substr(tokens_[first].begin).starts_with("m/s)") ||
            header_.substr(tokens_[first].begin).starts_with("m/s]")) {
            at_ += 3;
            return Measure{{Dimension::unrelated}};
        }
        const auto top = take_term();
        if (top && is_rating(*top, first)) {
            if (next_is({"/", "per"})) take_ratio(top, first);  // "Homes under 5000 kWh/yr".
            return {};
        }
        // In `price_ct_eur_per_kwh`, ct may be cents or a place.
        const bool may_be_cents = is_currency(first) && first > 0 && tokens_[first - 1].is({"c", "ct"});
        if (next_is({"/", "per"})) {
            auto ratio = take_ratio(top, first);
            if (ratio && may_be_cents && ratio->bottom.exponent != 0) ratio->top = {Dimension::other};
            return ratio;
        }
        if (!top) return {};
        const std::size_t after_top = at_;
        if (const auto bottom = take_term(); bottom && is_ratio(*top, tokens_[first], *bottom))
            return Measure{may_be_cents && bottom->exponent != 0 ? Measure::Term{Dimension::other} : *top,
                           *bottom};
        at_ = after_top;
        if (!stands_as_unit(*top, first)) return {};
        const bool is_electric = top->dimension == Dimension::power || top->dimension == Dimension::energy;
        if (is_electric && names_a_price(header_) && !has_word({"load", "demand", "volume", "cleared"}))
            return Measure{*term_named("$"), *top};
        const bool is_sign = !is_small(tokens_[first].word[0]);
        const bool are_cents =
            top->dimension == Dimension::money && top->exponent < 0 &&
            (names_a_price(header_) || (in_brackets_ && tokens_[first].is({"gbp", "gbx", "usd"})));
        return Measure{.top = *top,
                       .is_certain = is_electric || is_sign || are_cents ||
                                     top->dimension == Dimension::temperature ||
                                     top->dimension == Dimension::unrelated};
    }

    void describe(Measure& measure, std::size_t first) const {
        if (measure.top.dimension == Dimension::other) --first;
        std::size_t begin = tokens_[first].begin, end = tokens_[at_ - 1].end;
        measure.written = header_.substr(begin, end - begin);
        std::string rest;  // Of the brackets: the North of "Load (North, MW)".
        if (in_brackets_) {
            std::size_t open = first, close = at_ - 1;
            while (tokens_[open].word != "(") --open;
            while (close + 1 < tokens_.size() && tokens_[close].word != ")") ++close;
            for (std::size_t i = open + 1; i <= close; ++i) {
                if ((i < first || i >= at_) && !is_remark_on_unit(tokens_[i]))
                    rest.append(" ").append(spelling(tokens_[i]));
            }
            begin = tokens_[open].begin;
            end = tokens_[close].end;
        } else if (first > 1 && tokens_[first - 1].word == "in") {
            begin = tokens_[first - 1].begin;
        }
        constexpr const char* joints = " _-,.";
        const auto before = header_.substr(0, begin);
        measure.stem = before.substr(0, before.find_last_not_of(joints) + 1);
        measure.stem.append(rest).append(header_.substr(end));
        measure.stem.erase(0, measure.stem.find_first_not_of(joints));
    }

    std::string_view header_;
    const std::vector<std::string>& headers_;
    std::vector<Token> tokens_;
    std::size_t at_ = 0;
    bool in_brackets_ = false;
    std::string_view doubtful_unit_;
};

}  // namespace

std::optional<Measure> measure_in(std::string_view header, const std::vector<std::string>& headers) {
    if (header.size() > longest_header_with_unit) return {};
    return MeasureSearch(header, headers).best();
}

std::string doubt_about_unit(std::string_view header, const std::vector<std::string>& headers) {
    if (header.size() > longest_header_with_unit) return "";
    MeasureSearch search(header, headers);
    const auto measure = search.best();
    const auto unit = search.doubtful_unit();
    const bool is_taken = measure && measure->written.starts_with(unit) && !header.ends_with(')');
    if (unit.empty() || (measure && measure->is_certain && !is_taken)) return "";
    return fmt::format(
        "the {} of {} is read as {}, but may be {}. End the header with the numbers' unit in brackets, or "
        "name "
        "a series' unit with the key `unit`.",
        unit, in_quotes(header), is_taken ? "the numbers' unit" : "part of a rating in the name",
        is_taken ? "part of a rating in the name" : "the numbers' unit");
}

bool names_a_price(std::string_view header) {
    // These also end a compound: "spotprice", "Börsenpreis", "DALMP".
    const auto is_one = [](const std::string& word) {
        const auto letters = std::string_view(word).substr(0, word.find_last_not_of("0123456789") + 1);
        return std::ranges::any_of(std::array{"price", "prices", "preis", "preise", "prijs", "lmp", "lbmp"},
                                   [&](const char* end) { return letters.ends_with(end); });
    };
    return std::ranges::any_of(header_words(header), is_one) ||
           has_any_word(header, {"cost", "costs", "rrp", "smp", "mcp", "vom", "tariff", "prix", "precio",
                                 "prezzo", "preço", "pris", "spotpris", "cena", "hinta"});
}

}  // namespace meritsweep
