#include "sweep/messages.hpp"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/deque.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <sstream>

namespace meritsweep {
namespace {

template <class Archive, class... Members>
void each(Archive& archive, Members&... members) {
    (void)(archive & ... & members);
}

}  // namespace

template <class Archive>
void serialize(Archive& archive, IndexRange& range, unsigned /*version*/) {
    each(archive, range.first, range.count);
}

template <class Archive>
void serialize(Archive& archive, Batch& batch, unsigned /*version*/) {
    each(archive, batch.projection, batch.ranges, batch.size);
}

template <class Archive>
void serialize(Archive& archive, Order& order, unsigned /*version*/) {
    double time_limit_s = order.patience.time_limit_s.value_or(0);
    each(archive, order.kind, order.batch, time_limit_s, order.patience.worker_timeout_s);
    if (Archive::is_loading::value && time_limit_s > 0) order.patience.time_limit_s = time_limit_s;
}

template <class Archive>
void serialize(Archive& archive, Greeting& greeting, unsigned /*version*/) {
    each(archive, greeting.version, greeting.host, greeting.instruction_sets);
}

template <class Archive>
void serialize(Archive& archive, Briefing& briefing, unsigned /*version*/) {
    each(archive, briefing.instruction_sets, briefing.inputs);
}

template <class Archive>
void serialize(Archive& archive, EncodedTable& table, unsigned /*version*/) {
    each(archive, table.name, table.rows);
}

template <class Archive>
void serialize(Archive& archive, Finished& finished, unsigned /*version*/) {
    Evaluation& evaluation = finished.evaluation;
    each(archive, finished.projection, finished.index, evaluation.parameters, evaluation.status,
         evaluation.reason, evaluation.seconds, evaluation.headlines, evaluation.notes, evaluation.tables);
}

template <class Archive>
void serialize(Archive& archive, Delivery& delivery, unsigned /*version*/) {
    each(archive, delivery.finished, delivery.batches_ended, delivery.answers_recall, delivery.given_back,
         delivery.wants_stop, delivery.last, delivery.running.projection, delivery.running.index,
         delivery.running.seconds, delivery.trouble, delivery.gives_up);
}

constexpr unsigned archive_flags = boost::archive::no_header | boost::archive::no_codecvt;

template <class Message>
std::string pack(const Message& message) {
    std::stringbuf bytes;
    boost::archive::binary_oarchive(bytes, archive_flags) << message;
    return std::move(bytes).str();
}

template <class Message>
Message unpack(const std::string& bytes) {
    std::stringbuf source(bytes);
    Message message;
    boost::archive::binary_iarchive(source, archive_flags) >> message;
    return message;
}

template std::string pack(const Greeting&);
template std::string pack(const Batch&);
template std::string pack(const Order&);
template std::string pack(const Briefing&);
template std::string pack(const Delivery&);
template Greeting unpack(const std::string&);
template Batch unpack(const std::string&);
template Order unpack(const std::string&);
template Briefing unpack(const std::string&);
template Delivery unpack(const std::string&);

}  // namespace meritsweep
