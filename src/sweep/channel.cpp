#include "sweep/channel.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>

namespace meritsweep {
namespace {

/// Each message follows its length.
using Length = std::uint64_t;

constexpr std::size_t read_bytes = 65536;

bool is_passing_error() {
    return errno == EAGAIN || errno == EINTR;
}

}  // namespace

Channel::~Channel() {
    ::close(descriptor_);
}

void Channel::send(const std::string& bytes) {
    const Length length = bytes.size();
    std::array<char, sizeof length> prefix{};
    std::memcpy(prefix.data(), &length, sizeof length);
    outbox_.append(prefix.data(), prefix.size()).append(bytes);
    write_some();
}

void Channel::flush() {
    for (pollfd watched{descriptor_, POLLOUT, 0}; !outbox_.empty(); write_some())
        ::poll(&watched, 1, forever);
}

void Channel::write_some() {
    const auto count =
        ::send(descriptor_, outbox_.data() + sent_, outbox_.size() - sent_, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (count >= 0) sent_ += static_cast<std::size_t>(count);
    if (sent_ < outbox_.size() && (count >= 0 || is_passing_error())) return;
    std::string().swap(outbox_);
    sent_ = 0;
}

void Channel::read_some() {
    std::array<char, read_bytes> bytes;  // NOLINT(cppcoreguidelines-pro-type-member-init): it is filled below
    const auto count = ::recv(descriptor_, bytes.data(), bytes.size(), MSG_DONTWAIT);
    if (count > 0) inbox_.append(bytes.data(), static_cast<std::size_t>(count));
    closed_ = count == 0 || (count < 0 && !is_passing_error());
}

std::optional<std::string> Channel::whole_message() {
    Length length = 0;
    if (inbox_.size() < sizeof length) return {};
    std::memcpy(&length, inbox_.data(), sizeof length);
    if (inbox_.size() - sizeof length < length) {
        // Growing by doubling would touch twice the memory.
        inbox_.reserve(sizeof length + length + read_bytes);
        return {};
    }
    std::string message = inbox_.substr(sizeof length + length);
    message.swap(inbox_);
    message.resize(sizeof length + length);
    message.erase(0, sizeof length);
    return message;
}

std::optional<std::string> Channel::receive(int patience_ms) {
    while (true) {
        if (auto message = whole_message()) return message;
        pollfd watched{descriptor_, static_cast<short>(outbox_.empty() ? POLLIN : POLLIN | POLLOUT), 0};
        const int ready = closed_ ? 0 : ::poll(&watched, 1, patience_ms);
        if (ready == 0) return {};
        if (ready < 0) continue;
        if (!outbox_.empty()) write_some();
        read_some();
    }
}

}  // namespace meritsweep
