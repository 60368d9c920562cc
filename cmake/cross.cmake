# The toolchain with which scripts/build-command builds for another MRDT_PLATFORM: Debian's GCC for Linux, and zig for
# macOS. The command's dependencies have only headers, so those of this machine serve.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES MRDT_PLATFORM)
if(MRDT_PLATFORM MATCHES "-arm64$")
  set(CMAKE_SYSTEM_PROCESSOR aarch64)
else()
  set(CMAKE_SYSTEM_PROCESSOR x86_64)
endif()

if(MRDT_PLATFORM MATCHES "^linux-")
  set(CMAKE_SYSTEM_NAME Linux)
  set(CMAKE_CXX_COMPILER ${CMAKE_SYSTEM_PROCESSOR}-linux-gnu-g++)
else()
  set(CMAKE_SYSTEM_NAME Darwin)
  find_program(MRDT_ZIG zig)
  if(NOT MRDT_ZIG)
    message(FATAL_ERROR "Building for macOS on another system needs zig 0.15 on the PATH")
  endif()
  set(CMAKE_CXX_COMPILER ${MRDT_ZIG} c++ -target ${CMAKE_SYSTEM_PROCESSOR}-macos.14.0)
  # zig adds debugging data unless it is told not to. Its own headers must come before those of this machine's C library.
  set(CMAKE_CXX_FLAGS_INIT "-g0 -idirafter /usr/include")
  set(CMAKE_CXX_ARCHIVE_CREATE "${MRDT_ZIG} ar qcs <TARGET> <OBJECTS>")
  set(CMAKE_CXX_ARCHIVE_FINISH "")
  # CMake insists on this tool, which only shared libraries need.
  set(CMAKE_INSTALL_NAME_TOOL true)
endif()

# Debian keeps Boost's package file in the folder of this machine's architecture.
file(GLOB CMAKE_PREFIX_PATH /usr/lib/*/cmake)
