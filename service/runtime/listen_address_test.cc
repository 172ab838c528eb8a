#include "service/runtime/listen_address.h"

#include <gtest/gtest.h>

namespace stablemate {
namespace {

ListenAddress Parsed(const std::string& text) {
  return ListenAddress::Parse(text).value();
}

TEST(ListenAddressTest, APortAloneMeansLoopback) {
  EXPECT_EQ(Parsed("7450").ToString(), "127.0.0.1:7450");
  EXPECT_EQ(Parsed(":0").ToString(), "127.0.0.1:0");
}

TEST(ListenAddressTest, ReportsTheChosenPort) {
  EXPECT_EQ(Parsed("[::1]:0").WithPort(81), "[::1]:81");
  EXPECT_EQ(Parsed("unix:/run/a:b").WithPort(1), "unix:/run/a:b");
}

TEST(ListenAddressTest, OnlyLoopbackAndSocketsAreLocal) {
  for (const char* text : {"localhost:1", "127.9.9.9:1", "[::1]:1", "unix:s"})
    EXPECT_TRUE(Parsed(text).is_local()) << text;
  for (const char* text : {"0.0.0.0:1", "[::]:1", "192.0.2.1:1",
                           "localhost.example:1", "127.0.0.1.example:1"})
    EXPECT_FALSE(Parsed(text).is_local()) << text;
}

TEST(ListenAddressTest, EveryIpv4AddressMeansNoIpv6One) {
  const std::vector<SocketAddress> all = Parsed("0.0.0.0:1").Resolve().value();
  ASSERT_EQ(all.size(), 1);
  EXPECT_EQ(all[0].any.sa_family, AF_INET);
}

TEST(ListenAddressTest, APathIsReadAsClientsReadIt) {
  EXPECT_STREQ(Parsed("unix:/a%20b%2").Resolve().value()[0].file.sun_path,
               "/a b%2");
}

TEST(ListenAddressTest, RefusesOtherForms) {
  for (const char* text : {"", "host", "host:", "host:-1", "host:65536",
                           "::1:80", "[host]:80", "unix:", "http://host:80"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(ListenAddress::Parse(text).status()))
        << text;
  }
}

}  // namespace
}  // namespace stablemate
