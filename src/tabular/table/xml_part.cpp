#include "tabular/table/xml_part.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <cstdlib>
#include <exception>
#include <map>
#include <memory>
#include <vector>

#include "tabular/table/encoding.hpp"

namespace meritsweep {
namespace {

/// For the text of one element, and for all that the parser keeps: a tag, the open elements, the names.
constexpr std::size_t most_xml_item_bytes = std::size_t{16} << 20U;

/// Expat reuses what it has allocated, so the sum of its requests stays small however long a sound part is.
thread_local std::size_t bytes_given_to_parser = 0;

void* reallocate_within_limit(void* block, std::size_t size) {
    bytes_given_to_parser += size;
    return bytes_given_to_parser > most_xml_item_bytes ? nullptr : std::realloc(block, size);
}

constexpr XML_Memory_Handling_Suite limited_memory{
    [](std::size_t size) { return reallocate_within_limit(nullptr, size); }, reallocate_within_limit,
    [](void* block) { std::free(block); }};

/// The namespaces in force. Expat's own handling would refuse a prefix that a script forgot to declare.
class Namespaces {
public:
    void open(const char** attributes, std::size_t depth) {
        for (; *attributes != nullptr; attributes += 2) {
            if (**attributes != 'x') continue;
            const std::string_view name = *attributes;
            if (name != "xmlns" && !name.starts_with("xmlns:")) continue;
            auto& uris = uris_[std::string(name.substr(name == "xmlns" ? 5 : 6))];
            uris.emplace_back(attributes[1]);
            declared_.emplace_back(depth, &uris);
            held_bytes_ += uris.back().size();
        }
    }

    void close(std::size_t depth) {
        for (; !declared_.empty() && declared_.back().first == depth; declared_.pop_back()) {
            held_bytes_ -= declared_.back().second->back().size();
            declared_.back().second->pop_back();
        }
    }

    /// Empty if the prefix is not declared.
    std::string_view uri_of(std::string_view prefix) const {
        const auto found = uris_.find(prefix);
        return found == uris_.end() || found->second.empty() ? std::string_view() : found->second.back();
    }

    std::size_t held_bytes() const { return held_bytes_; }

private:
    std::map<std::string, std::vector<std::string>, std::less<>> uris_;
    std::vector<std::pair<std::size_t, std::vector<std::string>*>> declared_;
    std::size_t held_bytes_ = 0;
};

class XmlReader {
public:
    XmlReader(const Archive& archive, const std::string& part, const XmlVisitor& visitor)
        : archive_(archive), part_(part), visitor_(visitor) {
        bytes_given_to_parser = 0;
        // Expat still knows UTF-16 by its first bytes. This overrides declarations, which are often wrong.
        parser_.reset(XML_ParserCreate_MM("UTF-8", &limited_memory, nullptr));
        if (!parser_) throw std::bad_alloc();
        XML_SetUserData(parser_.get(), this);
        XML_SetElementHandler(parser_.get(), relay<&XmlReader::open>, relay<&XmlReader::close>);
        XML_SetCharacterDataHandler(parser_.get(), relay<&XmlReader::add_text>);
        XML_SetStartDoctypeDeclHandler(parser_.get(), relay<&XmlReader::refuse_document_type>);
    }

    /// An empty block ends the part.
    void feed(std::string_view block) {
        const auto status =
            XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()), block.empty());
        if (thrown_) std::rethrow_exception(thrown_);
        if (status == XML_STATUS_OK) return;
        const XML_Error error = XML_GetErrorCode(parser_.get());
        if (error == XML_ERROR_NO_MEMORY) refuse_size();
        refuse(XML_ErrorString(error));
    }

private:
    /// An exception must not pass through Expat, which is C.
    template <auto member, class... Arguments>
    static void relay(void* self, Arguments... arguments) {
        auto& reader = *static_cast<XmlReader*>(self);
        try {
            if (!reader.thrown_) (reader.*member)(arguments...);
        } catch (...) {
            reader.thrown_ = std::current_exception();
            XML_StopParser(reader.parser_.get(), XML_FALSE);
        }
    }

    void open(const char* tag, const char** attributes) {
        path_sizes_.push_back(path_.size());
        if (skipped_from_ > 0) return;
        namespaces_.open(attributes, path_sizes_.size());
        if (namespaces_.held_bytes() > most_xml_item_bytes) refuse_size();
        std::string_view name = tag;
        const std::size_t colon = name.find(':');
        const std::string_view uri =
            namespaces_.uri_of(name.substr(0, colon == std::string_view::npos ? 0 : colon));
        name.remove_prefix(colon + 1);
        if (path_sizes_.size() == 1) {
            own_uri_ = uri;
        } else if (uri == own_uri_ || uri.empty()) {
            (path_ += '/') += name;
        } else {
            if (name != "AlternateContent" && name != "Fallback") skipped_from_ = path_sizes_.size();
            return;
        }
        text_.clear();
        if (visitor_.opened) visitor_.opened(path_, XmlAttributes(attributes));
    }

    void close(const char* /*tag*/) {
        if (path_.size() > path_sizes_.back()) {
            if (visitor_.closed) visitor_.closed(path_, text_);
            path_.resize(path_sizes_.back());
            text_.clear();
        }
        if (skipped_from_ == path_sizes_.size()) skipped_from_ = 0;
        namespaces_.close(path_sizes_.size());
        path_sizes_.pop_back();
    }

    void add_text(const char* text, int size) {
        if (skipped_from_ == 0) text_.append(text, static_cast<std::size_t>(size));
        if (text_.size() > most_xml_item_bytes) refuse_size();
    }

    void refuse_document_type(const char* /*name*/, const char* /*system*/, const char* /*id*/,
                              int /*subset*/) {
        refuse("a document type, which ECMA-376 forbids");
    }

    [[noreturn]] void refuse_size() const {
        refuse(fmt::format("one item is over the limit of {} MB", most_xml_item_bytes >> 20U));
    }

    [[noreturn]] void refuse(const std::string& cause) const {
        archive_.refuse_as_damaged(fmt::format("on line {} of its part {}, {}",
                                               XML_GetCurrentLineNumber(parser_.get()), in_quotes(part_),
                                               cause));
    }

    const Archive& archive_;
    const std::string& part_;
    const XmlVisitor& visitor_;
    std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{nullptr, &XML_ParserFree};
    std::exception_ptr thrown_;
    Namespaces namespaces_;
    std::string own_uri_;
    std::string path_;
    std::vector<std::size_t> path_sizes_;  ///< Before each open element.
    std::size_t skipped_from_ = 0;         ///< The depth of the foreign element that is being passed over.
    std::string text_;
};

}  // namespace

std::optional<std::string_view> XmlAttributes::find(std::string_view name) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
        if (**pair == name[0] && *pair == name) return pair[1];
    }
    return {};
}

std::string_view XmlAttributes::prefixed(std::string_view name) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
        const std::string_view own = *pair;
        if (!own.starts_with("xmlns:") && own.substr(own.find(':') + 1) == name) return pair[1];
    }
    return {};
}

void read_xml_part(Archive& archive, const std::string& part, const XmlVisitor& visitor) {
    XmlReader reader(archive, part, visitor);
    archive.unpack(part, [&](std::string_view block) { reader.feed(block); });
    reader.feed({});
}

}  // namespace meritsweep
