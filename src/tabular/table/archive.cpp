#include "tabular/table/archive.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <vector>

#include "core/error.hpp"

namespace meritsweep {

Archive::Archive(std::string_view bytes, std::string file)
    : file_(std::move(file)), zip_(nullptr, &zip_discard) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    if (source != nullptr) zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!zip_) {
        zip_source_free(source);
        refuse_as_damaged("it is cut short, or no zip archive");
    }
    std::size_t declared = 0;
    const auto parts = static_cast<zip_uint64_t>(zip_get_num_entries(zip_.get(), 0));
    for (zip_uint64_t part = 0; part < parts; ++part) {
        zip_stat_t facts;
        if (zip_stat_index(zip_.get(), part, 0, &facts) == 0) count_unpacked(declared, facts.size);
    }
}

bool Archive::has(const std::string& part) const {
    return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Archive::unpack(const std::string& part, const std::function<void(std::string_view)>& take) {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream(
        zip_fopen(zip_.get(), part.c_str(), ZIP_FL_NOCASE), &zip_fclose);
    if (!stream) refuse_as_damaged(zip_strerror(zip_.get()));
    zip_stat_t facts{};
    zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &facts);
    const std::size_t declared_end = unpacked_ + facts.size;
    std::vector<char> block(std::size_t{1} << 16U);
    while (const zip_int64_t count = zip_fread(stream.get(), block.data(), block.size())) {
        if (count < 0) refuse_as_damaged(zip_file_strerror(stream.get()));
        count_unpacked(unpacked_, static_cast<std::size_t>(count));  // A part may be named many times.
        if (unpacked_ > declared_end) refuse_as_damaged("a part is larger than it says");
        take({block.data(), static_cast<std::size_t>(count)});
    }
}

void Archive::refuse_as_damaged(const std::string& cause) const {
    throw InputError({file_}, fmt::format("this workbook is damaged: {}. Save it again, or as CSV.", cause));
}

void Archive::count_unpacked(std::size_t& total, std::size_t more) const {
    if (more > most_unpacked_bytes - total) {
        throw InputError({file_}, fmt::format("unpacked, this workbook is over the limit of {} MB. Save the "
                                              "sheet that you need as CSV.",
                                              most_unpacked_bytes >> 20U));
    }
    total += more;
}

}  // namespace meritsweep
