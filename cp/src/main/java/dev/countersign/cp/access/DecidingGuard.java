package dev.countersign.cp.access;

import dev.countersign.cp.name.Scope;
import dev.countersign.protocol.Guard;
import dev.countersign.protocol.GuardRule;
import java.util.List;

/** Where the guard that decides a need is set, and those of its rules that name the operation. */
public record DecidingGuard(Scope scope, Guard.Require require, List<GuardRule> rules) {}
