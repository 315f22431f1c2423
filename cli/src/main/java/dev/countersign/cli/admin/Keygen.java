package dev.countersign.cli.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.context.Task;
import dev.countersign.cli.terminal.ExitCode;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.protocol.Algorithm;
import dev.countersign.protocol.Json;
import dev.countersign.protocol.Secrets;
import dev.countersign.protocol.SigningKey;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Make a signing key for a CP or an ACP, or a random secret.",
      "The file is private to you, and one that exists is never replaced."
    })
public final class Keygen extends Task {
  private static final int SECRET_BYTES = 32;

  @Parameters(paramLabel = "FILE", description = "Where to write it, or - for standard output.")
  String file;

  @Option(
      names = "--algorithm",
      paramLabel = "EdDSA|ES256|RS256",
      description = "The kind of key (EdDSA).")
  @Nullable Algorithm algorithm;

  @Option(
      names = "--secret",
      description = "Make a random secret, such as the operator's, instead.")
  boolean secret;

  public Keygen(Invocation invocation) {
    super(invocation);
  }

  @Override
  protected void run() throws IOException {
    if (secret && algorithm != null) {
      throw Failure.usage("a secret has no algorithm");
    }
    if (secret) {
      write(Secrets.random(SECRET_BYTES) + "\n", Json.object(), "Made a secret.");
    } else {
      SigningKey key = SigningKey.generate(requireNonNullElse(algorithm, Algorithm.EDDSA));
      write(
          key.toPem(),
          key.verifyingKey().toPublishedJwk(),
          "Made a key with the thumbprint " + key.verifyingKey().thumbprint() + ".");
    }
  }

  private void write(String text, JsonNode publicPart, String note) throws IOException {
    if (file.equals("-")) {
      invocation.shell().out().write(text.getBytes(UTF_8));
      output.note(note);
      return;
    }
    Path path = invocation.shell().path(file);
    try {
      Files.createFile(
          path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } catch (FileAlreadyExistsException e) {
      throw new Failure(ExitCode.CONFLICT, file + " exists already; a key is never replaced");
    }
    Files.writeString(path, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    output.done(publicPart, note);
  }
}
