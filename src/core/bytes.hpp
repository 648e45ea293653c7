#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <ranges>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

/// Values as bytes, for another process of the same program: `unpack<T>(pack(value))` is the value, to the
/// bit. It takes numbers, enums, strings, vectors, deques, arrays, pairs, optionals, and plain structs of up
/// to 16 such members. Padding is left out, so equal values give equal bytes.
namespace meritsweep {
namespace packing {

/// References to the members of a struct. The most `{}` that it accepts is their number.
template <class Whole, class T = std::remove_const_t<Whole>>
auto members_of(Whole& whole) {
    if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i, j, k, l, m, n] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i, j, k, l, m] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i, j, k, l, m);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i, j, k, l] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i, j, k, l);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i, j, k] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i, j, k);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i, j] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i, j);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h, i] = whole;
        return std::tie(a, b, c, d, e, f, g, h, i);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g, h] = whole;
        return std::tie(a, b, c, d, e, f, g, h);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f, g] = whole;
        return std::tie(a, b, c, d, e, f, g);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e, f] = whole;
        return std::tie(a, b, c, d, e, f);
    } else if constexpr (requires { T{{}, {}, {}, {}, {}}; }) {
        auto& [a, b, c, d, e] = whole;
        return std::tie(a, b, c, d, e);
    } else if constexpr (requires { T{{}, {}, {}, {}}; }) {
        auto& [a, b, c, d] = whole;
        return std::tie(a, b, c, d);
    } else if constexpr (requires { T{{}, {}, {}}; }) {
        auto& [a, b, c] = whole;
        return std::tie(a, b, c);
    } else if constexpr (requires { T{{}, {}}; }) {
        auto& [a, b] = whole;
        return std::tie(a, b);
    } else {
        auto& [a] = whole;
        return std::tie(a);
    }
}

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <class T>
concept Block = std::ranges::contiguous_range<T> && Scalar<std::ranges::range_value_t<T>>;

template <class T>
concept Resizable = requires(T range) {
    range.resize(0);
};

template <class T>
concept Optional = std::is_same_v<T, std::optional<typename T::value_type>>;

template <class T>
concept Pair = std::is_same_v<T, std::pair<typename T::first_type, typename T::second_type>>;

/// Takes a string's place, to find its size beforehand.
struct Counter {
    std::size_t size = 0;
    void append(const char* /*bytes*/, std::size_t count) { size += count; }
};

template <class Bytes, class T>
void write(Bytes& bytes, const T& value) {
    if constexpr (Scalar<T>) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (Optional<T>) {
        write(bytes, value.has_value());
        if (value) write(bytes, *value);
    } else if constexpr (Pair<T>) {
        write(bytes, value.first);
        write(bytes, value.second);
    } else if constexpr (std::ranges::range<T>) {
        if constexpr (Resizable<T>) write(bytes, std::uint64_t{value.size()});
        if constexpr (Block<T>) {
            bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
        } else {
            for (const auto& item : value) write(bytes, item);
        }
    } else {
        std::apply([&](const auto&... members) { (write(bytes, members), ...); }, members_of(value));
    }
}

inline void expect(bool fits) {
    if (!fits) throw std::runtime_error("the bytes are not those of the value that was expected");
}

inline void read_block(std::string_view& bytes, void* into, std::size_t size) {
    expect(size <= bytes.size());
    if (size > 0) std::memcpy(into, bytes.data(), size);
    bytes.remove_prefix(size);
}

template <class T>
void read(std::string_view& bytes, T& value) {
    if constexpr (Scalar<T>) {
        read_block(bytes, &value, sizeof value);
    } else if constexpr (Optional<T>) {
        bool given = false;
        read(bytes, given);
        value.reset();
        if (given) read(bytes, value.emplace());
    } else if constexpr (Pair<T>) {
        read(bytes, value.first);
        read(bytes, value.second);
    } else if constexpr (std::ranges::range<T>) {
        if constexpr (Resizable<T>) {
            std::uint64_t size = 0;
            read(bytes, size);
            expect(size <= bytes.size());
            value.resize(size);
        }
        if constexpr (Block<T>) {
            read_block(bytes, value.data(), value.size() * sizeof value[0]);
        } else {
            for (auto& item : value) read(bytes, item);
        }
    } else {
        std::apply([&](auto&... members) { (read(bytes, members), ...); }, members_of(value));
    }
}

}  // namespace packing

template <class T>
std::string pack(const T& value) {
    packing::Counter counter;
    packing::write(counter, value);
    std::string bytes;
    bytes.reserve(counter.size);
    packing::write(bytes, value);
    return bytes;
}

/// Throws if there are too few bytes, or too many.
template <class T>
T unpack(std::string_view bytes) {
    T value{};
    packing::read(bytes, value);
    packing::expect(bytes.empty());
    return value;
}

}  // namespace meritsweep
