package dev.countersign.cli.config;

import dev.countersign.cli.terminal.Shell;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Optional;

/** The saved sign-ins: at most one for each service. */
public final class SignIns {
  private static final int MAX_SERVICES = 1000;

  private final ConfigFile file;

  public SignIns(Shell shell) {
    this.file = new ConfigFile(shell, "credentials.json");
  }

  public List<SignIn> all() throws IOException {
    return file.read(
        json ->
            json.members(MAX_SERVICES).entrySet().stream()
                .map(member -> SignIn.fromJson(member.getKey(), member.getValue()))
                .toList());
  }

  public Optional<SignIn> at(URI service, SignIn.Kind kind) throws IOException {
    return all().stream()
        .filter(one -> one.service().equals(service) && one.kind() == kind)
        .findAny();
  }

  public void save(SignIn signIn) throws IOException {
    file.update(content -> content.set(signIn.service().toString(), signIn.toJson()));
  }

  public void remove(SignIn signIn) throws IOException {
    file.update(content -> content.remove(signIn.service().toString()));
  }
}
