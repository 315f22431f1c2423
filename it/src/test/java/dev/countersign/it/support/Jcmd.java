package dev.countersign.it.support;

import java.nio.file.Path;

/** The JDK's diagnostic commands, for a service that runs on the JVM. */
public final class Jcmd {
  private Jcmd() {}

  public static String run(Server<?> server, String command) {
    String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
    return Finished.run(jcmd, Long.toString(server.pid()), command).succeeded();
  }
}
