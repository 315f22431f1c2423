package dev.countersign.cli.login;

import dev.countersign.cli.config.SignIn;
import dev.countersign.cli.context.Action;
import dev.countersign.cli.context.Actor;
import dev.countersign.cli.context.Invocation;
import dev.countersign.cli.terminal.Failure;
import dev.countersign.client.CountersignClient;
import dev.countersign.client.CountersignException;
import dev.countersign.protocol.Json;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    description = {
      "End and forget the saved sign-ins.",
      "With --acp or --cp, only the one at that service."
    })
public final class Logout extends Action implements Callable<Integer> {
  public Logout(Invocation invocation) {
    super(invocation);
  }

  @Override
  public Integer call() throws IOException {
    List<URI> named = invocation.services().named();
    List<String> forgotten = new ArrayList<>();
    int code = 0;
    for (SignIn signIn : invocation.signIns().all()) {
      if (named.isEmpty() || named.contains(signIn.service())) {
        invocation.signIns().remove(signIn);
        forgotten.add(signIn.service().toString());
        try {
          end(signIn);
          output.note("Signed %s out of %s.".formatted(signIn.user(), signIn.service()));
        } catch (CountersignException e) {
          code =
              output.fail(
                  Failure.of(e).about("the session is forgotten here, but lasts until it expires"));
        }
      }
    }
    output.result(Json.object().set("signed_out", Json.strings(forgotten)));
    if (forgotten.isEmpty()) {
      output.note("There was no saved sign-in.");
    }
    WhoAmI.noteActor(invocation);
    return code;
  }

  private void end(SignIn signIn) throws IOException {
    CountersignClient.Builder client = invocation.builder(Actor.NOBODY);
    URI service = signIn.service();
    try {
      if (signIn.kind() == SignIn.Kind.ACP) {
        client.acpUser(service, signIn.session()).build().acp(service).signOut();
      } else {
        client.build().cp(service).drop(signIn.session().token());
      }
    } catch (CountersignException e) {
      // A session that the service does not take has ended already.
      if (e.kind() != CountersignException.Kind.NOT_SIGNED_IN) {
        throw e;
      }
    }
  }
}
