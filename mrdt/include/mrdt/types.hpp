#pragma once

// Every type that comes with the library.

#include "mrdt/peepul/chat.hpp"
#include "mrdt/peepul/enable_wins_flag.hpp"
#include "mrdt/peepul/log.hpp"
#include "mrdt/peepul/or_set_space.hpp"
#include "mrdt/peepul/or_set_spacetime.hpp"
#include "mrdt/peepul/queue.hpp"
#include "mrdt/types/chat.hpp"
#include "mrdt/types/counter.hpp"
#include "mrdt/types/enable_wins_flag.hpp"
#include "mrdt/types/g_set.hpp"
#include "mrdt/types/log.hpp"
#include "mrdt/types/lww_register.hpp"
#include "mrdt/types/map.hpp"
#include "mrdt/types/or_set.hpp"
#include "mrdt/types/or_set_space.hpp"
#include "mrdt/types/or_set_spacetime.hpp"
#include "mrdt/types/queue.hpp"
