#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "results/part_file.hpp"
#include "sweep/backlog.hpp"
#include "sweep/ledger.hpp"
#include "sweep/messages.hpp"

namespace meritsweep {

/// The master's account of some evaluations that share their costly stages, from the moment that one of them
/// hands a sum over until all are finished.
///
/// One that has handed over is a *lead*: the parts of its sum are dealt, and then it is dealt again, with all
/// that it has asked for so far. The others are *followers*. They most likely ask for the same sums, so they
/// wait until no lead is left, and then go with the last lead's dossier.
class OpenGroup {
public:
    /// `last_sum` numbers the sums of all groups, and must outlive this one.
    OpenGroup(PartFile file, std::optional<double> time_limit_s, std::uint64_t& last_sum);

    /// These two add to `failed` the evaluation that the news makes fail. The first gives the number of the
    /// sum.
    std::uint64_t take_over(Finished finished, std::vector<Finished>& failed);
    void take_part(Finished part, std::vector<Finished>& failed);
    /// An evaluation has ended. If it is a lead, its seconds grow by those of its sums that no other has had.
    void settle(Finished& finished);
    /// Parts that were dealt, or evaluations of the group, whether it dealt them or not.
    void take_back(Batch batch);

    bool has_work() const;
    /// `sharers` is how many ranks have nothing else to turn to, and at least 1.
    Order next_order(std::size_t sharers);
    /// Whether a follower that waits may yet have sums of its own, which an idle rank could find out.
    bool has_untried() const { return !followers_.empty() && !followers_share_; }
    Order next_untried();

    bool is_finished() const { return members_.size() == 0; }
    bool has_failure() const { return has_failure_; }
    PartFile& file() { return file_; }
    /// The number of an evaluation that asked for the sum.
    std::uint64_t asker_of(std::uint64_t sum) const { return sums_.at(keys_.at(sum)).asker; }
    void add_to(SplitProgress& progress) const;
    /// The seconds of this run that no evaluation has had, less those of earlier runs that one has had.
    double unsettled_s() const { return unsettled_s_; }

private:
    struct SumState {
        std::uint64_t number = 0;  ///< 0 if it was never handed over in this run.
        std::uint64_t projection = 0;
        std::uint64_t asker = 0;
        Sum sum;
        std::vector<bool> is_waiting;  ///< By part: neither dealt nor stored.
        std::uint64_t waiting = 0;
        std::uint64_t stored = 0;
        double attempts_s = 0;  ///< What evaluations took to get to it, apart from parts.
        double settled_s = 0;
        std::optional<std::string> failure;

        bool is_complete() const { return stored == sum.parts; }
        void set_waiting(std::uint64_t part, bool waits);
    };

    struct Lead {
        std::uint64_t projection = 0;
        std::uint64_t index = 0;
        std::vector<std::string> sums;  ///< It waits for the last.
        bool is_dealt = false;
    };

    SumState& open_sum(const Finished& finished, const Handover& handover);
    void store_part(const std::string& key, std::uint64_t part, Piece piece);
    void fail_if_due(const std::string& key, std::vector<Finished>& failed);
    void follow(std::uint64_t projection, std::uint64_t index);
    std::vector<Lead>::iterator lead_at(std::uint64_t projection, std::uint64_t index);
    bool has_work(const Lead& lead) const;
    double seconds_of(const std::string& key) const;
    Order order_of_parts(SumState& state, std::size_t sharers);
    Order order_of_evaluations(Batch batch, const std::vector<std::string>& sums, std::size_t sharers) const;
    Order order_of_followers(std::uint64_t count, std::size_t sharers);

    PartFile file_;
    std::optional<double> time_limit_s_;
    std::uint64_t* last_sum_;
    std::vector<std::string> answered_before_;  ///< In an earlier run.
    std::map<std::string, SumState> sums_;
    std::map<std::uint64_t, std::string> keys_;  ///< By the sum's number.
    Ledger members_;                             ///< The unfinished ones, wherever they are.
    std::vector<Lead> leads_;
    std::deque<Batch> followers_;  ///< Those that no rank has.
    std::vector<std::string> last_sums_;
    std::uint64_t timed_parts_ = 0;
    double part_s_ = 0;  ///< A mean that forgets.
    double unsettled_s_ = 0;
    bool followers_share_ = false;
    bool has_failure_ = false;
};

}  // namespace meritsweep
