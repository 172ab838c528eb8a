#include "service/store/store.h"

#include <utility>

#include "engine/base/status_macros.h"
#include "engine/market/market_change.h"
#include "service/api/convert.h"

namespace stablemate {

absl::Status Store::CheckKeepsRecords(const char* what) const {
  if (keeps_records()) return absl::OkStatus();
  return FailedPrecondition(
      Message("not_kept_in_memory",
              "this server runs in memory, and keeps no {what}", what));
}

absl::StatusOr<std::shared_ptr<const Market>> Store::LoadUpdatedMarket(
    const StoredEvent& event, const Market& before) {
  v1::Market message;
  RETURN_IF_ERROR(LoadPayload(event, message));
  // An update of the tolerance alone has no market.
  if (message.arms().empty()) return std::make_shared<const Market>(before);
  ASSIGN_OR_RETURN(const std::shared_ptr<const Market> sent,
                   MakeMarket(message));
  ASSIGN_OR_RETURN(Market market, ChangedMarket(before, *sent));
  return std::make_shared<const Market>(std::move(market));
}

}  // namespace stablemate
