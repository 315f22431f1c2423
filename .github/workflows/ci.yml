# Only calls the scripts in .ci, so that a contributor can repeat any failure.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  suite:
    name: .ci/${{ matrix.script }}
    strategy:
      fail-fast: false
      matrix:
        # The native build is slow, so it runs each week and on request.
        script: ${{ fromJSON((github.event_name == 'push' || github.event_name == 'pull_request') && '["run"]' || '["run", "native"]') }}
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    container:
      image: debian:12
      options: --init --shm-size=1g
    steps:
      - name: Install a JDK and Maven
        run: |
          apt-get update
          apt-get install -y --no-install-recommends ca-certificates curl git procps unzip default-jdk-headless maven
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - uses: actions/cache@v4
        with:
          path: /root/.m2/repository
          key: maven-${{ hashFiles('**/pom.xml') }}
          restore-keys: maven-
      - if: matrix.script == 'native'
        run: apt-get install -y --no-install-recommends g++ zlib1g-dev
      - if: matrix.script == 'native'
        uses: graalvm/setup-graalvm@v1
        with:
          distribution: graalvm-community
          java-version: "25"
          set-java-home: "false"
      - run: .ci/${{ matrix.script }}
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: reports-${{ matrix.script }}
          path: |
            **/target/surefire-reports
            **/target/failsafe-reports
            it/target/screens

  newcomer:
    name: .ci/newcomer
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: "17"
      - name: Let bubblewrap make its sandbox
        run: |
          sudo apt-get update
          sudo apt-get install -y bubblewrap
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/newcomer
