#include "cart.hpp"

#include "cart_spec.hpp"
#include "mrdt/gtest.hpp"

MRDT_TEST(Cart, CartSpec).with({.histories = 2000, .corpus = SAVED_HISTORIES});

MRDT_TEST(Cart, CartSpec).named("BothDrop").replay(R"(
a put x 1
b fork a
a drop x
b drop x
a merge b
a count x -> 0
)");
