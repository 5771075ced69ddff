# On a tag, this builds everything that a release is made of, and keeps it as artifacts of the run.
# It publishes nothing: the owner uploads them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The command needs the C library of the system that built it, so that is an old one.
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"

      - name: Build the command, and draw with it
        run: |
          cargo install --locked --path crates/cli --root command --no-track
          command/bin/ellipses render galaxy --size 320x180 -o galaxy.png
          cp README.md LICENSE-APACHE LICENSE-MIT command/bin
          # An archive keeps the permission to run, which an artifact loses.
          tar -czf ellipses-${{ matrix.target }}.tar.gz -C command/bin .
      - uses: actions/upload-artifact@v4
        with:
          name: command-${{ matrix.target }}
          path: ellipses-*.tar.gz

      # One wheel serves every Python from 3.10 on, because the module uses the stable ABI.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          args: --release --locked --manifest-path python/Cargo.toml --target-dir wheel-target --out dist
      - name: Draw with the wheel
        run: |
          pip install dist/*.whl
          python -c "import ellipse_raster as er; assert er.draw((9, 9), 4, 4, 3)[4, 4, 3] == 255"
      - uses: actions/upload-artifact@v4
        with:
          name: python-${{ matrix.target }}
          path: dist

  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: bash .ci/sdist dist
      - uses: actions/upload-artifact@v4
        with:
          name: python-sdist
          path: dist
