#include "host/api/plan_impl.hpp"

#include "host/support/text.hpp"

namespace qw::detail {

Fusable PlanImpl::fusable(bool /*inverse*/) const { refuse("this kind of plan cannot call functions"); }

void PlanImpl::run_plainly(bool /*inverse*/, const Data& /*input*/, const Data& /*multiplier*/,
                           const Data& /*output*/, Stream /*stream*/) const {
  refuse("this kind of plan cannot call functions");
}

const PlanImpl& Planned::facade() const { return impl(); }

std::size_t Planned::workspace_size() const { return impl().workspace_size(); }

Backend Planned::host_backend() const { return impl().executor().host_backend(); }

std::string Planned::fallback_reason() const { return impl().executor().fallback_reason(); }

std::string Planned::describe() const { return impl().describe(); }

}  // namespace qw::detail
