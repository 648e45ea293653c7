#pragma once

#include <optional>
#include <string>

namespace meritsweep {

/// Whole messages over one end of a socket pair, which it owns. No call waits longer than it is told to, even
/// if the other process stops in the middle of a message.
class Channel {
public:
    static constexpr int forever = -1;

    explicit Channel(int descriptor) : descriptor_(descriptor) {}
    ~Channel();
    Channel(const Channel&) = delete;
    Channel& operator=(const Channel&) = delete;

    /// What does not leave at once leaves during `receive`.
    void send(const std::string& bytes);

    /// Waits until all has left, or the other end has closed.
    void flush();

    /// The next message, unless nothing moves for `patience_ms`, or the other end closes.
    std::optional<std::string> receive(int patience_ms);
    bool is_closed() const { return closed_; }

private:
    void write_some();
    void read_some();
    std::optional<std::string> whole_message();

    int descriptor_;
    std::string outbox_;
    std::size_t sent_ = 0;
    std::string inbox_;
    bool closed_ = false;
};

}  // namespace meritsweep
