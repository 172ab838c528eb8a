// Writes a market and its means in layouts that LoadInputs reads.

#ifndef TOOLS_FILES_LAYOUTS_MARKET_WRITER_H_
#define TOOLS_FILES_LAYOUTS_MARKET_WRITER_H_

#include <ostream>
#include <span>

#include "engine/market/market.h"

namespace stablemate {

// Ranking lists, with a capacity column only if some capacity is not 1.
void WriteMarket(const Market& market, std::ostream& out);

// One pair a row. `means` is by PairId.
void WriteMeans(const Market& market, std::span<const double> means,
                std::ostream& out, std::span<const double> arm_means = {});

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_MARKET_WRITER_H_
