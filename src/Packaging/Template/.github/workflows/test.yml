name: Test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Install the emulator on which the virtual board runs
        run: sudo apt-get update && sudo apt-get install --yes libunicorn2t64
      - name: Run the appliance on the virtual board
        run: dotnet test
      - name: Keep the scenarios' timelines
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: timelines
          path: bin/Debug/net10.0/*.html
