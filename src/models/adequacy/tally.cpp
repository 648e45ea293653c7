#include "models/adequacy/tally.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/bytes.hpp"
#include "models/adequacy/month_hours.hpp"

namespace meritsweep::adequacy {
namespace {

/// Ranking needs every year in memory, and a million settle the 99.9% point.
constexpr std::uint64_t most_ranked_years = 1'000'000;
constexpr std::uint64_t most_ranked_by_zone = 100'000;

// The last class of each is beyond any load.
constexpr std::size_t length_classes = 28;
constexpr std::size_t size_classes = 48;

/// 1, 2, 4, 8...
double most_length_h(std::size_t length_class) {
    return static_cast<double>(std::uint64_t{1} << length_class);
}

/// 1, 3, 10, 30...
double most_size_mwh(std::size_t size_class) {
    double mwh = size_class % 2 == 0 ? 1 : 3;
    for (std::size_t i = 0; i < size_class / 2; ++i) mwh *= 10;
    return mwh;
}

std::size_t class_of(const SimulatedYear::Event& event) {
    constexpr double rounding = 1 + 1e-9;
    std::size_t length = 0;
    while (length + 1 < length_classes && event.length_h > most_length_h(length) * rounding) ++length;
    std::size_t size = 0;
    while (size + 1 < size_classes && event.size_mwh > most_size_mwh(size) * rounding) ++size;
    return length * size_classes + size;
}

void append(std::vector<double>& values, std::vector<double> more) {
    if (values.empty()) {
        values = std::move(more);
    } else {
        values.insert(values.end(), more.begin(), more.end());
    }
}

/// Of so many years, of which those that are not listed lose nothing.
std::vector<Chance> chances_among(const std::vector<double>& listed, std::uint64_t years) {
    std::vector<double> values(years);
    std::ranges::copy(listed, values.begin());
    return equally_likely(std::move(values));
}

std::vector<Chance> chances_of_counts(const std::vector<std::uint64_t>& years_by_count, std::uint64_t years) {
    std::vector<Chance> chances;
    for (std::size_t count = 0; count < years_by_count.size(); ++count) {
        if (years_by_count[count] > 0)
            chances.push_back({static_cast<double>(count),
                               static_cast<double>(years_by_count[count]) / static_cast<double>(years)});
    }
    return chances;
}

void add_at(std::vector<std::uint64_t>& counts, std::size_t place, std::uint64_t count) {
    counts.resize(std::max(counts.size(), place + 1));
    counts[place] += count;
}

/// Each figure is ranked on its own: the least value that the level's share of the years do not exceed.
std::vector<YearlyQuantile> quantiles(Chances loss_h, Chances events, Chances unserved_mwh) {
    std::vector<int> per_mille;
    for (int level = 50; level < 950; level += 50) per_mille.push_back(level);
    per_mille.insert(per_mille.end(), {950, 960, 970, 980, 990, 995, 999, 1000});
    std::vector<YearlyQuantile> found;
    for (const int share : per_mille) {
        const double level = share / 1000.0;
        found.push_back(
            {level, quantile(loss_h, level), quantile(events, level), quantile(unserved_mwh, level)});
    }
    return found;
}

}  // namespace

void Tally::IndexMoments::add(const Indices& year) {
    lole_h.add(year.lole_h);
    lole_days.add(year.lole_days);
    eens_mwh.add(year.eens_mwh);
}

void Tally::IndexMoments::add(const IndexMoments& other) {
    lole_h.add(other.lole_h);
    lole_days.add(other.lole_days);
    eens_mwh.add(other.eens_mwh);
}

Indices Tally::IndexMoments::errors() const {
    return {lole_h.standard_error(), lole_days.standard_error(), eens_mwh.standard_error()};
}

void Tally::LossMoments::add(const Losses& year, bool is_ranked) {
    indices.add(year.indices);
    events.add(year.events);
    loss_days.add(year.loss_days);
    if (year.loss_days == 0) return;
    ++years_with_loss;
    if (is_ranked) unserved_mwh.push_back(year.indices.eens_mwh);
}

void Tally::LossMoments::add(LossMoments other) {
    indices.add(other.indices);
    events.add(other.events);
    loss_days.add(other.loss_days);
    years_with_loss += other.years_with_loss;
    append(unserved_mwh, std::move(other.unserved_mwh));
}

SimulatedFindings Tally::LossMoments::findings(std::uint64_t most_ranked) const {
    const std::uint64_t ranked = std::min(events.count, most_ranked);
    return {.errors = indices.errors(),
            .events_error = events.standard_error(),
            .loss_days = loss_days.mean,
            .loss_days_error = loss_days.standard_error(),
            .years_with_loss = static_cast<double>(years_with_loss) / static_cast<double>(events.count),
            .unserved_mwh = chances_among(unserved_mwh, ranked),
            .ranked_years = ranked};
}

Tally::Tally(const Resources& resources) : resources_(&resources), sums_(no_sums()) {
    std::size_t bins = length_classes * size_classes;
    for (const HourRange hours : resources.hours)
        first_bin_of_weather_.push_back(std::exchange(bins, bins + hours.size()));
    bins_.resize(bins);
}

Tally::Sums Tally::no_sums() const {
    const std::size_t zones = resources_->zones.size();
    return {.by_weather_year = std::vector<IndexMoments>(resources_->hours.size()),
            .zones = std::vector<LossMoments>(zones > 1 ? zones : 0),
            .links = std::vector<LinkMoments>(resources_->links.size())};
}

void Tally::add(std::uint64_t number, const SimulatedYear& year) {
    const bool is_ranked = number < most_ranked_years;
    sums_.whole.add(year.whole, is_ranked);
    if (is_ranked && year.whole.loss_days > 0) sums_.loss_h.push_back(year.whole.indices.lole_h);
    if (is_ranked) add_at(sums_.years_by_events, static_cast<std::size_t>(year.whole.events), 1);
    sums_.by_weather_year[year.weather_year].add(year.whole.indices);
    const bool is_ranked_by_zone = number < most_ranked_by_zone;
    for (std::size_t zone = 0; zone < sums_.zones.size(); ++zone)
        sums_.zones[zone].add(year.zones[zone], is_ranked_by_zone);
    for (std::size_t link = 0; link < sums_.links.size(); ++link) {
        sums_.links[link].full_h.add(year.links[link].full_h);
        sums_.links[link].out_h += year.links[link].out_h;
    }
    for (const auto& event : year.events) {
        Bin& bin = bins_[class_of(event)];
        bin = {bin.amount + 1, bin.mwh + event.size_mwh};
    }
    for (const auto& [hour, lost] : year.hours) {
        Bin& bin = bins_[first_bin_of_weather_[year.weather_year] + hour];
        bin = {bin.amount + lost.lolp, bin.mwh + lost.unserved_mw};
    }
}

void Tally::add(std::string_view part) {
    auto [sums, places, bins] = unpack<Packed>(part);
    sums_.whole.add(std::move(sums.whole));
    append(sums_.loss_h, std::move(sums.loss_h));
    for (std::size_t i = 0; i < sums.years_by_events.size(); ++i)
        add_at(sums_.years_by_events, i, sums.years_by_events[i]);
    for (std::size_t i = 0; i < sums_.by_weather_year.size(); ++i)
        sums_.by_weather_year[i].add(sums.by_weather_year.at(i));
    for (std::size_t i = 0; i < sums_.zones.size(); ++i) sums_.zones[i].add(std::move(sums.zones.at(i)));
    for (std::size_t i = 0; i < sums_.links.size(); ++i) {
        sums_.links[i].full_h.add(sums.links.at(i).full_h);
        sums_.links[i].out_h += sums.links[i].out_h;
    }
    for (std::size_t i = 0; i < places.size(); ++i) {
        Bin& bin = bins_.at(places[i]);
        bin = {bin.amount + bins[i].amount, bin.mwh + bins[i].mwh};
    }
}

std::string Tally::finish() {
    Packed packed{std::exchange(sums_, no_sums())};
    for (std::uint32_t place = 0; place < bins_.size(); ++place) {
        if (bins_[place].amount == 0) continue;
        packed.places.push_back(place);
        packed.bins.push_back(std::exchange(bins_[place], {}));
    }
    return pack(packed);
}

void Tally::find_hours(Findings& findings) const {
    const auto years = static_cast<double>(findings.years);
    findings.first_hour = resources_->years.front().first_hour;
    findings.by_month_and_hour.resize(month_hours);
    for (std::size_t weather = 0; weather < resources_->hours.size(); ++weather) {
        std::vector<HourRisk> risks;
        for (const Bin& bin :
             std::span(bins_).subspan(first_bin_of_weather_[weather], resources_->hours[weather].size()))
            risks.push_back({bin.amount, bin.mwh});
        add_by_month_and_hour(*resources_, weather, risks, 1 / years, findings.by_month_and_hour);
        findings.hourly.resize(std::max(findings.hourly.size(), risks.size()));
        for (std::size_t i = 0; i < risks.size(); ++i) findings.hourly[i].add(risks[i], 1);
    }
    for (HourRisk& hour : findings.hourly) hour = {hour.lolp / years, hour.unserved_mw / years};
}

Findings Tally::findings() const {
    SimulatedFindings whole = sums_.whole.findings(most_ranked_years);
    Findings findings{.expected = sums_.whole.indices.means(),
                      .events = sums_.whole.events.mean,
                      .years = sums_.whole.events.count,
                      .quantiles = quantiles(chances_among(sums_.loss_h, whole.ranked_years),
                                             chances_of_counts(sums_.years_by_events, whole.ranked_years),
                                             whole.unserved_mwh)};
    findings.simulated = std::move(whole);
    const auto years = static_cast<double>(findings.years);
    find_hours(findings);
    for (const IndexMoments& weather : sums_.by_weather_year) {
        findings.by_weather_year.push_back(weather.lole_h.count > 1 ? std::optional(weather.means())
                                                                    : std::nullopt);
        findings.errors_by_weather_year.push_back(weather.errors());
    }
    for (const LossMoments& zone : sums_.zones)
        findings.zones.push_back(
            {zone.indices.means(), zone.events.mean, zone.findings(most_ranked_by_zone)});
    for (const LinkMoments& link : sums_.links)
        findings.links.push_back({link.full_h.mean, link.out_h / years, link.full_h.standard_error()});
    for (std::size_t i = 0; i < length_classes * size_classes; ++i) {
        if (bins_[i].amount == 0) continue;
        findings.event_classes.push_back({most_length_h(i / size_classes), most_size_mwh(i % size_classes),
                                          bins_[i].amount / years, bins_[i].mwh / years});
    }
    return findings;
}

}  // namespace meritsweep::adequacy
