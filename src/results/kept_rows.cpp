#include "results/kept_rows.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "core/stop.hpp"

namespace meritsweep {
namespace {

/// Blocks of rows, each in the form of `Table::json`. The last stays in memory.
class RowBlocks {
public:
    explicit RowBlocks(std::string folder) : folder_(std::move(folder)) {}
    RowBlocks(const RowBlocks&) = delete;
    ~RowBlocks() {
        if (file_ >= 0) ::close(file_);
    }

    void add(const Row& row) {
        constexpr std::size_t block_bytes = 1 << 20;
        for (const std::string_view& token : row.tokens)
            last_.append(1, &token == row.tokens.data() ? '[' : ',').append(token);
        last_ += "],";
        if (last_.size() < block_bytes) return;
        std::string path = folder_ + "/.rows-XXXXXX";
        if (file_ < 0 && (file_ = ::mkstemp(path.data())) >= 0) ::unlink(path.c_str());
        errno = ENOSPC;  // A short write gives no reason.
        require(::write(file_, last_.data(), last_.size()), last_.size());
        ends_.push_back(ends_.back() + last_.size());
        last_.resize(1);
    }

    /// False past the last block.
    bool read(std::size_t block, std::string& json) const {
        if (block + 1 == ends_.size()) json = last_;
        if (block + 1 >= ends_.size()) return block < ends_.size();
        json.resize(ends_[block + 1] - ends_[block]);
        require(::pread(file_, json.data(), json.size(), static_cast<off_t>(ends_[block])), json.size());
        return true;
    }

    bool is_whole = false;

private:
    void require(ssize_t done, std::size_t bytes) const {
        if (done == static_cast<ssize_t>(bytes)) return;
        throw std::runtime_error(
            fmt::format("cannot keep a working file in {}: {}.", folder_, std::strerror(errno)));
    }

    std::string folder_;
    int file_ = -1;
    std::vector<std::size_t> ends_{0};
    std::string last_ = "[";
};

}  // namespace

RowSource kept_rows(RowSource source, std::string folder) {
    return [source = std::move(source), folder = std::move(folder),
            kept = std::shared_ptr<RowBlocks>()]() mutable -> RowReader {
        if (!kept || !kept->is_whole) {
            kept = std::make_shared<RowBlocks>(folder);
            return [kept, next = source()](Row& row) {
                kept->is_whole = !next(row);
                if (!kept->is_whole) kept->add(row);
                return !kept->is_whole;
            };
        }
        return [kept, json = std::make_shared<std::string>(), rows = EncodedRows(""),
                block = std::size_t{0}](Row& row) mutable {
            while (!rows.next(row.tokens)) {
                throw_if_stop_requested();
                if (!kept->read(block++, *json)) return false;
                rows = EncodedRows(*json);
            }
            row.advance();
            return true;
        };
    };
}

}  // namespace meritsweep
