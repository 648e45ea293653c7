#include "models/market_power/auction.hpp"

// Until network_auction.cpp is there; then delete this file.
std::unique_ptr<meritsweep::market_power::Auction> meritsweep::market_power::network_auction(
    const Game& /*game*/, const Industry& /*industry*/) {
    throw EvaluationError("market_power cannot clear a network yet");
}
