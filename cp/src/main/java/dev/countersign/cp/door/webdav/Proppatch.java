package dev.countersign.cp.door.webdav;

import dev.countersign.cp.access.Access;
import dev.countersign.cp.access.Need;
import dev.countersign.cp.objects.Folders;
import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import dev.countersign.protocol.Operation;
import io.smallrye.mutiny.Uni;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** PROPPATCH: all of its changes, or none. */
@Singleton
class Proppatch {
  private record Instruction(Element property, boolean sets) {}

  private final Access access;
  private final ResourceResolver resolver;
  private final Preconditions preconditions;
  private final DeadProperties dead;

  Proppatch(
      Access access, ResourceResolver resolver, Preconditions preconditions, DeadProperties dead) {
    this.access = access;
    this.resolver = resolver;
    this.preconditions = preconditions;
    this.dead = dead;
  }

  Uni<?> handle(DavRequest request) {
    return resolver
        .require(request.caller(), request.name())
        .call(
            resource ->
                access.require(
                    request.caller(),
                    List.of(
                        resource.isFolder()
                            ? Folders.needToMake(resource.name())
                            : new Need(Operation.WRITE, resource.name()))))
        .call(
            resource ->
                preconditions.check(
                    request, List.of(new Preconditions.Change(resource.name(), false))))
        .chain(
            resource ->
                request
                    .xml("propertyupdate")
                    .map(Proppatch::instructions)
                    .chain(instructions -> apply(resource, instructions)))
        .invoke(response -> request.end(207, Dav.element("multistatus", response)));
  }

  private Uni<Element> apply(Resource resource, List<Instruction> instructions) {
    List<Element> names =
        instructions.stream()
            .map(instruction -> Dav.emptied(instruction.property()))
            .distinct()
            .toList();
    if (names.stream().anyMatch(LiveProperties::isProtected)) {
      return Uni.createFrom()
          .item(
              Dav.response(
                  resource.name(),
                  names.stream()
                      .collect(
                          Collectors.groupingBy(
                              name -> LiveProperties.isProtected(name) ? 403 : 424))));
    }
    return dead.change(
            resource,
            properties ->
                instructions.forEach(
                    instruction -> {
                      Element property = instruction.property();
                      if (instruction.sets()) {
                        properties.put(property.qualifiedName(), property);
                      } else {
                        properties.remove(property.qualifiedName());
                      }
                    }))
        .replaceWith(Dav.response(resource.name(), Map.of(200, names)));
  }

  private static List<Instruction> instructions(Optional<Element> body) {
    List<Instruction> instructions =
        body.stream()
            .flatMap(update -> update.children().stream())
            .filter(
                step -> step.namespace().equals(Element.DAV) && step.name().matches("set|remove"))
            .flatMap(
                step ->
                    Dav.in(step, "prop").stream()
                        .flatMap(prop -> prop.children().stream())
                        .map(property -> new Instruction(property, step.name().equals("set"))))
            .toList();
    if (instructions.isEmpty()) {
      throw new InvalidInputException(
          "PROPPATCH needs a propertyupdate that sets or removes something");
    }
    return instructions;
  }
}
