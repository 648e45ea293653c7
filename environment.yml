# What ./bootstrap.sh builds, runs and tests with where it cannot use apt. See docs/install.md.
name: meritsweep
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc
  - gxx
  - binutils
  # The oldest C library that the program then needs: that of CentOS 7.
  - sysroot_linux-64=2.17
  - cmake
  - ninja
  - pkg-config
  # Left out when MERITSWEEP_MPI=site.
  - openmpi
  - libboost-devel
  - yaml-cpp
  - cli11
  - fmt
  - nlohmann_json
  - libsqlite
  - xxhash
  - eigen
  - libhwy
  - coin-or-cbc
  # Cbc loads a BLAS. OpenBLAS would start a thread for every core in every rank.
  - libblas=*=*netlib
  - tzdata
  - uchardet
  - libzip
  - expat
  - libiconv
  - zlib
  - bzip2
  - gnuplot
  # For the tests.
  - catch2
  - hdf5
  - sqlite>=3.40
