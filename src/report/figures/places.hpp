#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

/// The order of panels, series and categories: numbers rising, then texts as they first came.
namespace meritsweep::figures {

/// The cells that name a panel or a series.
using Key = std::vector<std::string>;

/// The distinct keys, in order.
std::vector<Key> in_order(const std::vector<Key>& keys);

/// The places along an axis of the numbers and texts that stand on it.
class Places {
public:
    void add(double number) { numbers_.insert(number); }
    void add(const std::string& text);
    bool has_text() const { return !texts_.empty(); }

    /// Whether these are many numbers on a lattice with few holes, so that equal cells can have a numeric
    /// axis.
    bool suit_cells() const;

    /// From now on everything stands at 0, 1, 2, ..., with these labels.
    std::vector<std::string> make_categories();
    double of(double number) const { return number_places_.empty() ? number : number_places_.at(number); }
    double of(const std::string& text) const {
        return static_cast<double>(numbers_.size() + text_places_.at(text));
    }

    /// Where any number stands among the categories; nothing if it lies outside their numbers.
    std::optional<double> between(double number) const;

private:
    std::set<double> numbers_;
    std::map<double, double> number_places_;
    std::vector<std::string> texts_;
    std::map<std::string, std::size_t> text_places_;
};

}  // namespace meritsweep::figures
