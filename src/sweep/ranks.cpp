#include "sweep/ranks.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <list>
#include <map>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "core/text.hpp"
#include "sweep/clock.hpp"

namespace meritsweep {
namespace {

constexpr int tag = 0;
constexpr double longest_beat_interval_s = 5;
constexpr std::chrono::milliseconds keeper_pause{100};

bool is_complete(MPI_Request& request) {
    int complete = 0;
    MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
    return complete != 0;
}

}  // namespace

std::string mpi_name() {
    std::array<char, MPI_MAX_LIBRARY_VERSION_STRING + 1> text{};
    int length = 0;
    MPI_Get_library_version(text.data(), &length);
    std::string name = text.data();
    std::ranges::replace(name, '\t', ' ');
    return std::string(trimmed(std::string_view(name).substr(0, name.find_first_of(",\n"))));
}

bool is_open_mpi() {
    return mpi_name().starts_with("Open MPI");
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): requests are tested later, and never waited for
/// Both threads call MPI, one at a time. A heartbeat is an empty message.
class Ranks::Mpi {
public:
    Mpi() {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
        if (provided < MPI_THREAD_SERIALIZED)
            throw std::runtime_error(mpi_name() + " was built without threads. Build with another MPI.");
        MPI_Comm_rank(MPI_COMM_WORLD, &own);
        MPI_Comm_size(MPI_COMM_WORLD, &count);
        heard_s_.resize(static_cast<std::size_t>(count));
        beats_.resize(own == 0 ? heard_s_.size() : 1, MPI_REQUEST_NULL);
        keeper_ = std::thread(&Mpi::keep_in_touch, this);
    }

    ~Mpi() {
        fall_silent();
        if (!is_orphan()) MPI_Finalize();
    }

    Mpi(const Mpi&) = delete;
    Mpi& operator=(const Mpi&) = delete;

    void send(int to, std::shared_ptr<const std::string> bytes) {
        if (bytes->size() > INT_MAX) throw std::runtime_error("a message between ranks is over 2 GB.");
        const std::lock_guard lock(mutex_);
        Outgoing& message = outgoing_.emplace_back(Outgoing{std::move(bytes)});
        MPI_Isend(message.bytes->data(), static_cast<int>(message.bytes->size()), MPI_CHAR, to, tag,
                  MPI_COMM_WORLD, &message.request);
    }

    bool is_sending() {
        const std::lock_guard lock(mutex_);
        outgoing_.remove_if([](Outgoing& message) { return is_complete(message.request); });
        return !outgoing_.empty() || (silent_ && !std::ranges::all_of(beats_, is_complete));
    }

    std::optional<Message> poll() {
        const std::lock_guard lock(mutex_);
        const double now_s = polling_.tick();
        has_polled_ = true;
        do {
            for (auto& [from, messages] : incoming_) {
                while (!messages.empty() && is_complete(messages.front().request)) {
                    Message message{from, std::move(messages.front().bytes)};
                    messages.pop_front();
                    heard_s_[static_cast<std::size_t>(from)] = now_s;
                    if (!message.bytes.empty()) return message;
                }
            }
            std::erase_if(incoming_, [](const auto& entry) { return entry.second.empty(); });
        } while (begin_receiving());
        return {};
    }

    double silence_s(int rank) const { return polling_.seconds() - heard_s_[static_cast<std::size_t>(rank)]; }

    void beat_within(double timeout_s) {
        const std::lock_guard lock(mutex_);
        beat_interval_s_ = std::min(timeout_s / 5, longest_beat_interval_s);
    }

    void fall_silent() {
        std::unique_lock lock(mutex_);
        silent_ = true;
        lock.unlock();
        wake_keeper_.notify_one();
        if (keeper_.joinable()) keeper_.join();
    }

    bool is_orphan() const { return ::getppid() != launcher_; }

    int own = 0;
    int count = 1;

private:
    struct Outgoing {
        std::shared_ptr<const std::string> bytes;
        MPI_Request request = MPI_REQUEST_NULL;
    };
    struct Incoming {
        std::string bytes;
        MPI_Request request = MPI_REQUEST_NULL;
    };

    /// A probe announces a large message whose sender may then stall, so the receive must not wait either.
    bool begin_receiving() {
        int found = 0;
        MPI_Status status{};
        // Open MPI's first probe only moves an arrived message to where the second finds it.
        for (int attempt = 0; attempt < 2 && found == 0; ++attempt)
            MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &found, &status);
        if (found == 0) return false;
        int size = 0;
        MPI_Get_count(&status, MPI_CHAR, &size);
        Incoming& message = incoming_[status.MPI_SOURCE].emplace_back();
        message.bytes.resize(static_cast<std::size_t>(size));
        MPI_Irecv(message.bytes.data(), size, MPI_CHAR, status.MPI_SOURCE, tag, MPI_COMM_WORLD,
                  &message.request);
        return true;
    }

    void keep_in_touch() {
        std::unique_lock lock(mutex_);
        for (Stopwatch since_beat; !wake_keeper_.wait_for(lock, keeper_pause, [this] { return silent_; });) {
            if (is_orphan()) ::kill(::getpid(), SIGTERM);
            if (since_beat.seconds() < beat_interval_s_) continue;
            since_beat.restart();
            // The master has long jobs between polls. A worker has none, unless it hangs.
            if (own != 0 && !std::exchange(has_polled_, false)) continue;
            // A synchronous send ends only when it is received, so none pile up at a rank that is frozen.
            for (std::size_t rank = own == 0 ? 1 : 0; rank < beats_.size(); ++rank) {
                if (is_complete(beats_[rank]))
                    MPI_Issend(nullptr, 0, MPI_CHAR, static_cast<int>(rank), tag, MPI_COMM_WORLD,
                               &beats_[rank]);
            }
        }
    }

    pid_t launcher_ = ::getppid();
    std::mutex mutex_;
    std::condition_variable wake_keeper_;
    std::list<Outgoing> outgoing_;
    std::map<int, std::deque<Incoming>> incoming_;
    std::vector<MPI_Request> beats_;
    std::vector<double> heard_s_;
    WakingTime polling_;
    double beat_interval_s_ = 0.2;  ///< Enough for the shortest timeout, until the job's is known.
    bool has_polled_ = false;
    bool silent_ = false;
    std::thread keeper_;
};
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

Ranks::Ranks() {
    const auto launch = launched();
    if (!launch || launch->count == 1) return;
    if (!launch->offers_mpi)
        throw std::runtime_error("srun started these tasks without MPI. Use srun --mpi=pmix, or mpirun.");
    if (!launch->is_mpich || !is_open_mpi()) mpi_ = std::make_unique<Mpi>();
    if (count() == 1 && (launch->count || launch->rank > 0)) {
        throw std::runtime_error(fmt::format(
            "the launcher belongs to another MPI than this program's {}, so each of its processes is alone. "
            "Use `meritsweep run -n`, which finds the right mpirun, or build with the launcher's MPI.",
            mpi_name()));
    }
}

Ranks::~Ranks() = default;

int Ranks::own() const {
    return mpi_ ? mpi_->own : 0;
}

int Ranks::count() const {
    return mpi_ ? mpi_->count : 1;
}

void Ranks::send(int to, std::shared_ptr<const std::string> bytes) {
    mpi_->send(to, std::move(bytes));
}

bool Ranks::is_sending() {
    return mpi_ && mpi_->is_sending();
}

std::optional<Ranks::Message> Ranks::poll() {
    if (!mpi_) return {};
    mpi_->is_sending();
    return mpi_->poll();
}

double Ranks::silence_s(int rank) const {
    return mpi_->silence_s(rank);
}

void Ranks::beat_within(double timeout_s) {
    if (mpi_) mpi_->beat_within(timeout_s);
}

void Ranks::fall_silent() {
    if (mpi_) mpi_->fall_silent();
}

void Ranks::abort(int exit_code) {
    std::fflush(nullptr);
    fall_silent();
    if (mpi_ && !mpi_->is_orphan()) MPI_Abort(MPI_COMM_WORLD, exit_code);
    std::_Exit(exit_code);
}

}  // namespace meritsweep
