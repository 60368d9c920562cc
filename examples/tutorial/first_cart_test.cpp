#include "first_cart.hpp"

#include "cart_spec.hpp"
#include "mrdt/gtest.hpp"

MRDT_TEST(FirstCart, CartSpec);
