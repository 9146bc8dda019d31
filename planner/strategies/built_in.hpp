// The strategies that come with dvmt. Each is a file here, and uses the installed headers alone.
#pragma once

#include "dvmt/strategy.hpp"

namespace dvmt::strategy {

StrategyType dead_reckoning();
StrategyType takeover();
StrategyType contract_net();

}  // namespace dvmt::strategy
