#include <gtest/gtest.h>

#include <map>
#include <optional>
#include <string>

#include "mrdt/gtest.hpp"

struct Deposit {
  using Domains = mrdt::Domains<mrdt::Between<1, 9>>;
  int amount;
};

struct Withdraw {
  using Domains = mrdt::Domains<mrdt::Between<1, 9>>;
  int amount;
};

struct Balance {};

struct Account {
  using Signature = mrdt::Signature<mrdt::Updates<Deposit, Withdraw>, mrdt::Queries<Balance>>;
  int balance = 0;

  bool accepts(Withdraw withdraw) const { return withdraw.amount <= balance; }
  void apply(Deposit deposit, mrdt::Context) { balance += deposit.amount; }
  void apply(Withdraw withdraw, mrdt::Context) { balance -= withdraw.amount; }
  int query(Balance) const { return balance; }

  std::optional<std::string> broken_invariant() const {
    if (balance < 0) return "the account is overdrawn";
    return std::nullopt;
  }

  static Account merge(Account base, Account ours, Account theirs) {
    return {ours.balance + theirs.balance - base.balance};
  }
};

TEST(Account, IsOverdrawnByTwoWithdrawals) {
  const mrdt::Report report = mrdt::check<Account>();
  EXPECT_NE(report.text.find("the account is overdrawn"), std::string::npos);
  EXPECT_EQ(report.failure.value_or(mrdt::Failure{}).length, 5U) << report.text;
}

struct BoundedAccount {
  using Signature = Account::Signature;
  std::map<mrdt::Replica, int> shares;

  int share(mrdt::Replica replica) const { return shares.contains(replica) ? shares.at(replica) : 0; }

  bool accepts(Withdraw withdraw, mrdt::Context at) const { return withdraw.amount <= share(at.replica); }
  void apply(Deposit deposit, mrdt::Context at) { shares[at.replica] += deposit.amount; }
  void apply(Withdraw withdraw, mrdt::Context at) { shares[at.replica] -= withdraw.amount; }

  int query(Balance) const {
    int sum = 0;
    for (const auto& [replica, amount] : shares) sum += amount;
    return sum;
  }

  std::optional<std::string> broken_invariant() const { return Account{query(Balance{})}.broken_invariant(); }

  static BoundedAccount merge(const BoundedAccount& base, BoundedAccount ours, const BoundedAccount& theirs) {
    for (const auto& [replica, amount] : theirs.shares) ours.shares[replica] += amount - base.share(replica);
    return ours;
  }
};

MRDT_TEST(BoundedAccount);
