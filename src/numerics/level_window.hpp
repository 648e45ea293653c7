#pragma once

#include <cstddef>
#include <new>
#include <span>
#include <vector>

namespace meritsweep {

template <class T>
struct CacheLineAllocator {
    using value_type = T;
    static constexpr std::align_val_t line{64};

    T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), line)); }
    void deallocate(T* values, std::size_t /*count*/) { ::operator delete(values, line); }
    bool operator==(const CacheLineAllocator&) const = default;
};

/// Values on the levels from `first()` to before `end()`, with zeros around them. The storage follows the
/// window as it moves, so memory depends on its width alone.
class LevelWindow {
public:
    std::size_t first() const { return first_; }
    std::size_t end() const { return end_; }
    std::span<const double> values() const;

    /// Widens the window to take in these levels, and gives the whole blocks that hold them, below which
    /// `margin` more levels may be read.
    std::span<double> open(std::size_t first, std::size_t end, std::size_t margin = 0);

    /// Sets every level outside these to 0.
    void narrow(std::size_t first, std::size_t end);

private:
    void make_room(std::ptrdiff_t low, std::ptrdiff_t high);
    std::size_t position(std::size_t level) const;

    std::size_t first_ = 0;
    std::size_t end_ = 0;
    std::ptrdiff_t origin_ = 0;  ///< The level of the first stored value: the start of a block.
    std::vector<double, CacheLineAllocator<double>> stored_;
};

}  // namespace meritsweep
