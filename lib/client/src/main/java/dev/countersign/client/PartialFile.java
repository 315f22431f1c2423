package dev.countersign.client;

import dev.countersign.protocol.Secrets;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;

/** A file that takes its target's place only once it is whole. A link there is not followed. */
final class PartialFile implements Closeable {
  private final Path target;
  private final Path partial;
  private final FileChannel channel;

  PartialFile(Path target) throws IOException {
    this.target = target;
    this.partial = target.resolveSibling(".countersign-" + Secrets.random(9) + ".part");
    this.channel =
        FileChannel.open(partial, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
  }

  /** Opens it with the permissions of the file that it replaces, which may be a private one. */
  OutputStream open() throws IOException {
    PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (old != null && replacesFile()) {
      Files.setPosixFilePermissions(partial, old.readAttributes().permissions());
    }
    return Channels.newOutputStream(channel);
  }

  void commit() throws IOException {
    if (replacesFile()) {
      // Or a power cut could leave neither the old content nor the new.
      channel.force(false);
    }
    channel.close();
    Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      Files.deleteIfExists(partial);
    }
  }

  private boolean replacesFile() {
    return Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS);
  }
}
