# ClusterFuzzLite: ten minutes on each pull request, an hour for each sanitizer each night, and a daily pruning of the
# corpus. A corpus is an artifact named after its fuzzer alone, and a run takes each name only once. So each sanitizer has
# a nightly run of its own, and the second starts from the corpus of the first.
name: Fuzz
on:
  pull_request:
  schedule:
    - cron: "0 1 * * *" # address
    - cron: "0 4 * * *" # undefined
    - cron: "0 13 * * *" # pruning
permissions: read-all
jobs:
  fuzz:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        sanitizer: ${{ fromJSON(github.event_name == 'pull_request' && '["address", "undefined"]' || github.event.schedule == '0 4 * * *' && '["undefined"]' || '["address"]') }}
    env:
      MODE: ${{ github.event_name == 'pull_request' && 'code-change' || github.event.schedule == '0 13 * * *' && 'prune' || 'batch' }}
    steps:
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          language: c++
          sanitizer: ${{ matrix.sanitizer }}
          github-token: ${{ secrets.GITHUB_TOKEN }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          mode: ${{ env.MODE }}
          fuzz-seconds: ${{ env.MODE == 'batch' && 3600 || 600 }}
          sanitizer: ${{ matrix.sanitizer }}
          github-token: ${{ secrets.GITHUB_TOKEN }}
      # Crashes are named after their fuzzer too, so one job of a pull request could lose its own.
      - if: failure() && github.event_name == 'pull_request'
        uses: actions/upload-artifact@v4
        with:
          name: findings-${{ matrix.sanitizer }}
          path: out/artifacts
          if-no-files-found: ignore
