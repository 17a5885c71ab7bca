#include "host/api/facade.hpp"

#include "host/support/text.hpp"

namespace qw::detail {

Fusable Facade::fusable(bool /*inverse*/) const { refuse("this kind of plan cannot call functions"); }

void Facade::run_plainly(bool /*inverse*/, const Data& /*input*/, const Data& /*multiplier*/,
                         const Data& /*output*/, Stream /*stream*/) const {
  refuse("this kind of plan cannot call functions");
}

const Facade& Planned::facade() const {
  if (!facade_) refuse("this plan has been moved from");
  return *facade_;
}

std::size_t Planned::workspace_size() const { return facade().workspace_size(); }

Backend Planned::host_backend() const { return facade().executor().host_backend(); }

std::string Planned::fallback_reason() const { return facade().executor().fallback_reason(); }

std::string Planned::describe() const { return facade().describe(); }

}  // namespace qw::detail
