#include "tabular/yaml/parse.hpp"
#include "target.hpp"

using namespace meritsweep;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::may_refuse([&] {
        fuzz::require(is_utf8(parse_yaml(std::string(fuzz::as_text(data, size)), "job.yaml").to_json()));
    });
    return 0;
}
