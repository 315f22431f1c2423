package dev.countersign.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.it.support.Acp;
import dev.countersign.it.support.Cp;
import dev.countersign.it.support.CpUser;
import dev.countersign.it.support.Finished;
import dev.countersign.it.support.FullSuite;
import dev.countersign.it.support.Needs;
import dev.countersign.it.support.Testbed;
import dev.countersign.stack.host.PrivateFiles;
import dev.countersign.stack.host.Shell;
import dev.countersign.stack.service.Access;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shell blocks of docs/protocol.md, run just as the page has them. */
@FullSuite
class WalkThroughIT {
  private static final Pattern SHELL_BLOCK = Pattern.compile("(?s)```sh\n(.*?)```");
  private static final Pattern OUTPUT_BLOCK = Pattern.compile("(?s)```text\n(.*?)```");

  @Test
  void theCurlWalkThroughPrintsWhatThePageShows(@TempDir Path folder) throws IOException {
    Stream.of("curl", "jq").forEach(Needs::program);
    String page = Files.readString(Testbed.home().resolve("docs/protocol.md"));
    String section = page.substring(page.indexOf("## A round with curl"));
    Cp cp = Cp.shared();
    Acp acp = Acp.shared();
    CpUser owner = cp.newAccount().owner();
    Access access =
        new Access(
            URI.create(cp.url()),
            URI.create(acp.url()),
            Optional.of(Testbed.ca()),
            acp.admin().password(),
            cp.operatorSecret(),
            owner.key());
    Map<String, String> variables = new HashMap<>(access.variables());
    variables.put("ST_USER", owner.login());
    PrivateFiles.write(folder.resolve(".countersign/env"), Shell.exports(variables));

    Finished run =
        Finished.run(
            new ProcessBuilder("sh", "-euc", blocks(SHELL_BLOCK, section))
                .directory(folder.toFile()),
            "");

    assertThat(run.succeeded()).isNotBlank().isEqualTo(blocks(OUTPUT_BLOCK, section));
  }

  private static String blocks(Pattern kind, String text) {
    return kind.matcher(text).results().map(block -> block.group(1)).collect(Collectors.joining());
  }
}
