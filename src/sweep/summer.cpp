#include "sweep/summer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/text.hpp"

namespace meritsweep {

void Summer::begin(const Dossier& dossier) {
    dossier_ = &dossier;
    used_before_ = std::exchange(used_, {});
    since_first_sum_.reset();
    in_parts_s_ = 0;
}

void Summer::forget_answers() {
    used_.clear();
    used_before_.clear();
}

const KnownSum* Summer::in_dossier(const std::string& key) const {
    const auto known = std::ranges::find(dossier_->known, key, &KnownSum::key);
    return known != dossier_->known.end() ? &*known : nullptr;
}

std::string Summer::answer(const std::string& parameters, const Sum& sum, const PartMaker& make_part,
                           Combiner& combiner) {
    if (!since_first_sum_) since_first_sum_.emplace();
    const std::string key = content_hash(fmt::format("{}\n{}\n{}", parameters, sum.parts, sum.question));
    used_.insert(used_before_.extract(key));
    if (const auto used = used_.find(key); used != used_.end()) return used->second.bytes;
    Piece answer;
    if (const KnownSum* known = in_dossier(key); known == nullptr) {
        answer = compute(key, sum, make_part, combiner);
    } else if (known->answer) {
        answer.bytes = *known->answer;
    } else {
        for (const auto& part : known->parts) combiner.add(part);
        answer.bytes = combiner.finish();
    }
    used_.emplace(key, answer);
    return std::move(answer.bytes);
}

bool Summer::should_hand_over(std::uint64_t parts_left) const {
    if (in_parts_s_ < dossier_->trial_s) return false;
    // A first part may take minutes, for which all other ranks would wait.
    if (!part_s_) return true;
    // The model's own work between its sums is done again after each handover.
    const double replay_s = since_first_sum_.value().seconds() - in_parts_s_;
    return in_parts_s_ + *part_s_ * static_cast<double>(parts_left) > std::max(dossier_->alone_s, replay_s);
}

Piece Summer::compute(const std::string& key, const Sum& sum, const PartMaker& make_part,
                      Combiner& combiner) {
    std::vector<Piece> parts;
    double seconds = 0;
    while (parts.size() < sum.parts) {
        if (const std::uint64_t left = sum.parts - parts.size(); should_hand_over(left)) {
            Handover handover{
                {}, key, sum, std::move(parts), part_s_.value_or(0) * static_cast<double>(left)};
            for (const auto& [used, answer] : used_) {
                const KnownSum* known = in_dossier(used);
                handover.used.push_back({used});
                if (known == nullptr || !known->answer) handover.used.back().answer = answer;
            }
            throw HandedOver{std::move(handover)};
        }
        const Stopwatch stopwatch;
        std::string bytes = make_part(parts.size());
        parts.push_back({std::move(bytes), stopwatch.seconds()});
        seconds += parts.back().seconds;
        in_parts_s_ += parts.back().seconds;
        // The first part may also have prepared the others.
        if (parts.size() > 1) {
            part_s_ = (seconds - parts.front().seconds) / static_cast<double>(parts.size() - 1);
        } else if (!part_s_) {
            part_s_ = seconds;
        }
    }
    for (const Piece& part : parts) combiner.add(part.bytes);
    return {combiner.finish(), seconds};
}

}  // namespace meritsweep
