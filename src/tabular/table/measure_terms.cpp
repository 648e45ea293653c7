#include "tabular/table/measure_terms.hpp"

#include <map>

#include "core/text.hpp"

namespace meritsweep {
namespace {

std::map<std::string, Measure::Term, std::less<>> known_terms() {
    using enum Measure::Dimension;
    constexpr double mwh_per_mmbtu = 1055.05585262 / 3600;  // The International Table Btu.
    std::map<std::string, Measure::Term, std::less<>> terms;
    const auto add = [&](const std::string& words, const Measure::Term& term) {
        for (const auto& word : split(words, ' ')) terms[word] = term;
    };
    const auto add_watts = [&](const std::string& letter, const std::string& prefix, int exponent) {
        add(letter + "w " + prefix + "watt " + prefix + "watts", {power, "MW", exponent});
        add(letter + "wh " + prefix + "watthour " + prefix + "watthours", {energy, "MWh", exponent});
        if (letter.empty()) return;
        for (const char* kind : {"we", "wel", "wp", "wac", "wdc", "wavg", "wmed", "va"})
            add(letter + kind, {power, "MW", exponent});
        for (const char* kind : {"whe", "whel", "whr", "whrs", "whs"})
            add(letter + kind, {energy, "MWh", exponent});
        add(letter + "whth", {heat, "MWh", exponent});
    };
    add_watts("", "", -6);
    add_watts("k", "kilo", -3);
    add_watts("m", "mega", 0);
    add_watts("g", "giga", 3);
    add_watts("t", "tera", 6);
    add_watts("千k", "千kilo", 0);
    add_watts("万k", "万kilo", 1);
    // Only ASCII letters come in lower case.
    add("кВт 千瓦 ㎾", {power, "MW", -3});
    add("МВт 兆瓦 ㎿", {power, "MW", 0});
    add("万千瓦", {power, "MW", 1});
    add("ГВт 吉瓦", {power, "MW", 3});
    add("кВтч 千瓦时", {energy, "MWh", -3});
    add("МВтч 兆瓦时", {energy, "MWh", 0});
    add("万千瓦时", {energy, "MWh", 1});
    add("ГВтч 吉瓦时", {energy, "MWh", 3});
    add("btu btus", {heat, "MMBtu", -6, mwh_per_mmbtu});
    add("kbtu", {heat, "MMBtu", -3, mwh_per_mmbtu});
    add("mmbtu dth", {heat, "MMBtu", 0, mwh_per_mmbtu});
    add("therm therms thm", {heat, "therm", 0, mwh_per_mmbtu / 10});
    add("kj", {heat, "GJ", -6, 1 / 3.6});
    add("mj", {heat, "GJ", -3, 1 / 3.6});
    add("gj", {heat, "GJ", 0, 1 / 3.6});
    add("tj", {heat, "GJ", 3, 1 / 3.6});
    add("kcal", {heat, "Gcal", -6, 1.163});
    add("gcal", {heat, "Gcal", 0, 1.163});
    add("$ € £ ¥ ₹ ₩ 円 元 usd eur euro euros gbp dollar dollars aud cad nzd chf dkk nok sek kr pln czk huf "
        "jpy yen won inr rs brl cny rmb yuan zar krw rupee rupees kroner kronor",
        {money, "money"});
    add("¢ c c€ c$ ct cts cent cents snt eurocent eurocents p pence øre öre ore rp paise",
        {money, "money", -2});
    add("gbx usx eux usc euc auc nzc zac uscent uscents penny rappen centime centimes centavo centavos "
        "centimos céntimos centesimi grosz groszy paisa",
        {money, "money", -2});
    for (const std::string currency : {"eur", "euro", "usd", "aud", "cad", "nzd", "chf", "zar"}) {
        for (const std::string cents : {"c", "ct", "cts", "cent", "cents"}) {
            add(cents + currency, {money, "money", -2});
            add(currency + cents, {money, "money", -2});
        }
    }
    add("mills", {money, "money", -3});
    add("k$ k€ k£ kusd keur teur kgbp", {money, "money", 3});
    add("m$ m€ m£ musd meur mgbp", {money, "money", 6});
    add("t ton tons tonne tonnes tco2 tco2e tco2eq", {mass, "t"});
    add("kg kgco2 kgco2e kgco2eq", {mass, "t", -3});
    add("g gco2 gco2e gco2eq", {mass, "t", -6});
    add("lb lbs", {mass, "t", -3, 0.45359237});
    add("min mins minute minutes", {time, "h", 0, 1});
    add("h hr hrs hour hours", {time, "h", 0, 60});
    add("d day days", {time, "h", 0, 1440});
    add("week weeks", {time, "h", 0, 10080});
    add("yr year years", {time, "h", 0, 525600});
    add("°c °f ºc ºf ℃ ℉ deg degc degf degrees celsius fahrenheit kelvin", {temperature, "degrees"});
    add("kvar mvar kvarh mvarh kv hz mph knots hpa mbar", {unrelated, "something else"});
    add("% pct percent pu", {share, "a share"});
    add("‰ permille permil promille", {share, "a share", -3});
    add("ppm", {share, "a share", -6});
    return terms;
}

}  // namespace

std::optional<Measure::Term> term_named(std::string_view word) {
    static const auto terms = known_terms();
    const auto found = terms.find(word);
    if (found == terms.end()) return {};
    return found->second;
}

}  // namespace meritsweep
