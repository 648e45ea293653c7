#include "sweep/ranks.hpp"

#include <boost/mpi/collectives/all_reduce.hpp>
#include <boost/mpi/collectives/broadcast.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <cstdlib>
#include <list>
#include <thread>

#include "core/text.hpp"

namespace meritsweep {
namespace {

namespace mpi = boost::mpi;

constexpr int tag = 0;

std::optional<int> number_in(const char* variable) {
    const char* text = std::getenv(variable);
    const auto number = text != nullptr ? parse_number(text) : std::nullopt;
    return number ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

std::optional<int> mpi_rank() {
    for (const char* variable : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
        if (const auto rank = number_in(variable)) return rank;
    }
    return {};
}

bool is_one_of_several_slurm_tasks() {
    // An interactive shell from `srun --pty` is one process, whatever the number of tasks.
    return number_in("SLURM_STEP_NUM_TASKS").value_or(1) > 1 && !number_in("SLURM_PTY_PORT");
}

}  // namespace

std::optional<int> launched_rank() {
    if (const auto rank = mpi_rank()) return rank;
    return is_one_of_several_slurm_tasks() ? number_in("SLURM_PROCID") : std::nullopt;
}

struct Ranks::Mpi {
    struct Outgoing {
        std::string bytes;
        mpi::request request;
    };

    mpi::environment environment{mpi::threading::funneled, false};
    mpi::communicator world;
    std::list<Outgoing> outgoing;
};

Ranks::Ranks() {
    if (mpi_rank()) {
        if (number_in("OMPI_COMM_WORLD_SIZE") != 1) mpi_ = std::make_unique<Mpi>();
    } else if (is_one_of_several_slurm_tasks()) {
        throw std::runtime_error("srun started these tasks without MPI. Use srun --mpi=pmix, or mpirun.");
    }
}

Ranks::~Ranks() {
    while (is_sending()) std::this_thread::sleep_for(std::chrono::microseconds(100));
}

int Ranks::own() const {
    return mpi_ ? mpi_->world.rank() : 0;
}

int Ranks::count() const {
    return mpi_ ? mpi_->world.size() : 1;
}

void Ranks::send(int to, std::string bytes) {
    auto& message = mpi_->outgoing.emplace_back(Mpi::Outgoing{std::move(bytes), {}});
    message.request =
        mpi_->world.isend(to, tag, message.bytes.data(), static_cast<int>(message.bytes.size()));
}

bool Ranks::is_sending() {
    if (!mpi_) return false;
    mpi_->outgoing.remove_if([](Mpi::Outgoing& message) { return message.request.test().has_value(); });
    return !mpi_->outgoing.empty();
}

std::optional<Ranks::Message> Ranks::poll() {
    if (!mpi_) return {};
    is_sending();
    // Open MPI's first probe only moves an arrived message to where the second finds it.
    auto status = mpi_->world.iprobe();
    if (!status) status = mpi_->world.iprobe();
    if (!status) return {};
    const int size = status->count<char>().value();
    Message message{status->source(), std::string(static_cast<std::size_t>(size), '\0')};
    mpi_->world.recv(message.from, tag, message.bytes.data(), size);
    return message;
}

void Ranks::broadcast(std::string& bytes_of_master) {
    if (!mpi_) return;
    std::size_t size = bytes_of_master.size();
    mpi::broadcast(mpi_->world, size, 0);
    bytes_of_master.resize(size);
    constexpr std::size_t piece = std::size_t{1} << 30U;
    for (std::size_t at = 0; at < size; at += piece) {
        mpi::broadcast(mpi_->world, bytes_of_master.data() + at, static_cast<int>(std::min(piece, size - at)),
                       0);
    }
}

std::int64_t Ranks::bits_common_to_all(std::int64_t own_bits) {
    return mpi_ ? mpi::all_reduce(mpi_->world, own_bits, mpi::bitwise_and<std::int64_t>()) : own_bits;
}

void Ranks::abort(int exit_code) {
    if (mpi_) mpi::environment::abort(exit_code);
    std::_Exit(exit_code);
}

}  // namespace meritsweep
