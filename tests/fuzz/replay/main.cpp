#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string_view>
#include <vector>

// FUZZ_TARGETS comes from targets.cmake: TARGET(cell) TARGET(yaml) ...
#define TARGET(name) extern "C" int fuzz_##name(const std::uint8_t* data, std::size_t size);
FUZZ_TARGETS
#undef TARGET

namespace {

using Target = int (*)(const std::uint8_t*, std::size_t);

Target target_called(std::string_view wanted) {
#define TARGET(name) \
    if (wanted == #name) return fuzz_##name;
    FUZZ_TARGETS
    return nullptr;
}

}  // namespace

/// replay_corpus NAME FOLDER gives a fuzz target each file of the folder. A target that finds a fault aborts.
int main(int count, char** arguments) {
    const Target target = count == 3 ? target_called(arguments[1]) : nullptr;
    if (target == nullptr) {
        std::fputs("usage: replay_corpus NAME FOLDER\n", stderr);
        return 2;
    }
    int inputs = 0;
    for (const auto& file : std::filesystem::directory_iterator(arguments[2])) {
        std::fprintf(stderr, "%s\n", file.path().c_str());
        std::vector<std::uint8_t> bytes(file.file_size());
        if (!std::ifstream(file.path(), std::ios::binary)
                 .read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes)))
            return 1;
        target(bytes.data(), bytes.size());
        ++inputs;
    }
    return inputs > 0 ? 0 : 1;
}
