// The gzip format of RFC 1952, around the inflater of Boost.Beast. That one needs no library beyond Boost's headers.

#include "gzip.hpp"

#include <boost/beast/zlib/inflate_stream.hpp>
#include <boost/crc.hpp>

#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

class Unpacker {
 public:
  Unpacker(const std::string& name, std::string_view packed) : name_(name), packed_(packed) {}

  std::string unpack() && {
    // Tapes and some archivers pad a file with zeros, which gzip ignores.
    while (packed_.find_first_not_of('\0', at_) != std::string_view::npos) {
      const std::size_t start = text_.size();
      skip_header();
      inflate();
      boost::crc_32_type checksum;
      checksum.process_bytes(text_.data() + start, text_.size() - start);
      if (number(4) != checksum.checksum() || number(4) != text_.size() - start) {
        refuse("is damaged: its checksum is wrong");
      }
    }
    return std::move(text_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw error_at(name_, 0, "at byte " + grouped(at_) + ", the packed file " + cause);
  }

  void skip(std::size_t count) {
    const bool is_cut_off = count > packed_.size() - at_;
    at_ = is_cut_off ? packed_.size() : at_ + count;
    if (is_cut_off) refuse("is cut off");
  }

  std::uint32_t number(std::size_t bytes) {
    skip(bytes);
    std::uint32_t value = 0;
    for (std::size_t back = 1; back <= bytes; ++back) {
      value = value << 8U | static_cast<unsigned char>(packed_[at_ - back]);
    }
    return value;
  }

  void skip_header() {
    constexpr unsigned kHasChecksum = 2;
    constexpr unsigned kHasExtra = 4;
    constexpr unsigned kHasName = 8;
    constexpr unsigned kHasComment = 16;
    if (!is_gzip(packed_.substr(at_))) refuse("goes on with something other than gzip");
    skip(3);
    const unsigned flags = number(1);
    skip(6);
    if ((flags & kHasExtra) != 0) skip(number(2));
    for (const unsigned has_string : {kHasName, kHasComment}) {
      while ((flags & has_string) != 0 && number(1) != 0) {
      }
    }
    if ((flags & kHasChecksum) != 0) skip(2);
  }

  void inflate() {
    namespace zlib = boost::beast::zlib;
    constexpr std::size_t kPiece = std::size_t{1} << 16U;
    zlib::inflate_stream stream;
    boost::beast::error_code status;
    while (status != zlib::error::end_of_stream) {
      const std::size_t size = text_.size();
      text_.resize(size + kPiece);
      zlib::z_params pieces;
      pieces.next_in = packed_.data() + at_;
      pieces.avail_in = packed_.size() - at_;
      pieces.next_out = text_.data() + size;
      pieces.avail_out = kPiece;
      status = {};
      stream.write(pieces, zlib::Flush::none, status);
      at_ = packed_.size() - pieces.avail_in;
      text_.resize(size + kPiece - pieces.avail_out);
      if (text_.size() > kMaxFileBytes) refuse("unpacks to more than the limit of 64 MiB");
      if (status == zlib::error::need_buffers) refuse("is cut off");
      if (status && status != zlib::error::end_of_stream) refuse("is damaged: " + status.message());
    }
  }

  const std::string& name_;
  std::string_view packed_;
  std::size_t at_ = 0;
  std::string text_;
};

}  // namespace

std::string unpack_gzip(const std::string& name, std::string_view packed) { return Unpacker(name, packed).unpack(); }

}  // namespace mrdt::detail
