#include "cart.hpp"
#include "cart_spec.hpp"
#include "mrdt/main.hpp"

MRDT_MAIN(Cart, CartSpec);
