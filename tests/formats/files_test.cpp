// Files as people save them, and files that we write.
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "expectations.hpp"
#include "quasar/formats/output_file.hpp"
#include "support/text.hpp"

namespace quasar::test {
namespace {

using namespace std::string_literals;
namespace fs = std::filesystem;

std::string decoded(std::string_view bytes) {
  return std::string(
      SourceText(bytes, "text").tidied([](std::string_view) { return std::size_t{0}; }).text());
}

TEST(SourceText, DecodesEveryEncodingAndLineEnd) {
  for (const std::string& bytes :
       {"a\r\nb\n"s, "a\rb\r"s, "\xEF\xBB\xBF"s + "a\nb\n", "\xFF\xFE"s + "a\0\r\0\n\0b\0\n\0"s,
        "\xFE\xFF\0a\0\n\0b\0\n"s, "a\0\n\0b\0\n\0"s, "\0a\0\n\0b\0\n"s,
        "\xFF\xFE\0\0a\0\0\0\n\0\0\0b\0\0\0\n\0\0\0"s}) {
    EXPECT_EQ(decoded(bytes), "a\nb\n");
  }
}

TEST(SourceText, ReadsPastedSignsAsAscii) {
  EXPECT_EQ(decoded("ﬂow x′\u00A0≤\u2009−1 × y ≥ 0"), "flow x' <= -1 * y >= 0");
  EXPECT_TRUE(mentions(error_of("init 0 ≤ 1 ≤ y;", "m.ha"), "m.ha:1:14:"));
}

TEST(SourceText, PastedSignsNeverEndAComment) {
  const std::string model = "var x in [0, 9]; flow der(x) = 0; init x = 0;";
  for (const std::string comment :
       {"# a\u2028unsafe x = 0;", "// a\u2029unsafe x = 0;", "# a\xC2\x85unsafe x = 0;",
        "/* ∗/ unsafe x = 0; // */", "/* *∕ unsafe x = 0; // */", "/* *\u200B/ unsafe x = 0; // */"}) {
    EXPECT_FALSE(parse_model(model + comment, "m.ha").has_unsafe) << comment;
  }
  EXPECT_EQ(parse_model(model + "# a\u2028unsafe x = 0;", "m.ha").warnings.at(0).kind, "hidden-line");
  EXPECT_TRUE(parse_model(model + "/* # a\u2028b */ # c\u2028", "m.ha").warnings.empty());
  for (const std::string end : {"\r", "\n", "\r\n"}) {
    EXPECT_TRUE(parse_model(concatenated(model, "# a", end, "unsafe x ≥ 1;"), "m.ha").has_unsafe);
    EXPECT_TRUE(mentions(error_of(concatenated("# a", end, "/*", end, "*/ oops"), "m.ha"), "m.ha:3:4:"));
  }
  EXPECT_TRUE(mentions(error_of("(* a ×) b *) oops", "m.hs"), "m.hs:1:14:"));
  EXPECT_TRUE(mentions(error_of("// a\u2028#include b\noops", "m.drh"), "m.drh:2:1:"));
}

TEST(SourceText, LegacyBytesAreFineOnlyInComments) {
  const std::string model = "var x in [0, 1];\xA0"s + "flow der(x) = 0; # 20 \xB0\xE9\ninit x = 0;";
  EXPECT_EQ(error_of(model, "m.ha"), "no error");
  EXPECT_TRUE(mentions(error_of(model + "unsafe x > \x96 1;", "m.ha"), "not valid UTF-8"));
  EXPECT_TRUE(mentions(error_of("PK\3\4\0\0"s, "m.ha"), "not a text file"));
}

class Files : public testing::Test {
 protected:
  Files() { fs::create_directories(folder_); }
  ~Files() override { fs::remove_all(folder_); }

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ / name; }
  [[nodiscard]] std::string contents(const std::string& name) const {
    return std::string(SourceText::read(path(name)).text());
  }
  [[nodiscard]] std::ptrdiff_t count() const { return std::distance(fs::directory_iterator(folder_), {}); }

 private:
  fs::path folder_ = fs::path(testing::TempDir()) / ("quasar files " + std::to_string(getpid()));
};

TEST_F(Files, MissingFilesAndDirectoriesAreInputErrors) {
  EXPECT_THROW(static_cast<void>(load_model(path("absent.ha"))), InputError);
  EXPECT_THROW(static_cast<void>(load_model(path(""))), InputError);
}

TEST_F(Files, ReplacingKeepsLinksAndPermissions) {
  write_file(path("real"), "old");
  fs::permissions(path("real"), fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("real", path("link"));
  write_file(path("link"), "new");
  EXPECT_EQ(contents("real"), "new");
  EXPECT_EQ(fs::status(path("real")).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_EQ(count(), 2);
}

TEST_F(Files, AFailedWriteLeavesTheOldFile) {
  write_file(path("proof"), "whole");
  rlimit saved{};
  getrlimit(RLIMIT_FSIZE, &saved);
  const rlimit small{16, saved.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THROW(write_file(path("proof"), std::string(100, 'x')), OutputError);
  setrlimit(RLIMIT_FSIZE, &saved);
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(contents("proof"), "whole");
  EXPECT_EQ(count(), 1);
}

TEST_F(Files, PipesAreWrittenInPlace) {
  ASSERT_EQ(mkfifo(path("pipe").c_str(), 0600), 0);
  require_writable(path("pipe"));
  const int reader = open(path("pipe").c_str(), O_RDONLY | O_NONBLOCK);
  write_file(path("pipe"), "text");
  std::string received(8, ' ');
  EXPECT_EQ(read(reader, received.data(), received.size()), 4);
  close(reader);
  EXPECT_TRUE(fs::is_fifo(path("pipe")));
}

TEST_F(Files, TheEarlyCheckCreatesNothing) {
  require_writable(path("new"));
  EXPECT_EQ(count(), 0);
  EXPECT_THROW(require_writable(path("absent/new")), OutputError);
  EXPECT_THROW(require_writable(path("")), OutputError);
}

}  // namespace
}  // namespace quasar::test
