name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  DOTNET_NOLOGO: 1
  DOTNET_CLI_TELEMETRY_OPTOUT: 1
  NATIVE: linux-x64 win-x64 osx-arm64

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, platform: linux-x64, chrome: /usr/bin/google-chrome }
          - { os: windows-latest, platform: win-x64, chrome: 'C:\Program Files\Google\Chrome\Application\chrome.exe' }
          - { os: macos-latest, platform: osx-arm64, chrome: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: dotnet test
        env:
          CHROME_PATH: ${{ matrix.chrome }}
      - name: Pack, with native code for this system
        if: ${{ !cancelled() }}
        run: dotnet pack -c Release -p:WeftNativeRuntimes="$NATIVE" -p:WeftPrecompiledRuntimes=none
      - name: Bundle the example with the packed tool
        run: |
          dotnet tool install Weft.Cli --tool-path artifacts/tool --source artifacts/packages
          "$(ls artifacts/tool/weft* | head -n 1)" build examples/hello/main.js --outfile dist/hello.mjs --platform node
          node dist/hello.mjs over under over
      - uses: actions/upload-artifact@v4
        with:
          name: native-${{ matrix.platform }}
          path: |
            artifacts/packages/Weft.Cli.${{ matrix.platform }}.*.nupkg
            src/Weft.MSBuild/obj/Release/netstandard2.0/packed/native/

  # One feed for all systems: each one's native code, and precompiled code for those that have none.
  packages:
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/download-artifact@v4
        with:
          pattern: native-*
          merge-multiple: true
          path: artifacts/native
      - run: |
          dotnet pack -c Release -p:WeftNativeRuntimes="$NATIVE" \
            -p:WeftPrecompiledRuntimes="linux-x64 linux-arm64 win-x64 win-arm64 osx-x64 osx-arm64" \
            -p:WeftNativeRunners="$PWD/artifacts/native/src/Weft.MSBuild/obj/Release/netstandard2.0/packed/native"
          cp artifacts/native/artifacts/packages/*.nupkg artifacts/packages/
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: artifacts/packages/
