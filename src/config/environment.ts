/** `key: !env NAME` takes a value from the environment, which keeps secrets out of the file. */
import { type Document, type ScalarTag, visit } from "yaml";
import type { YamlSyntaxError } from "./yaml-syntax.js";

/** Until it is replaced the value keeps its tag, so that an edit can tell it from plain text. */
export const ENV_TAG: ScalarTag = { tag: "!env", resolve: (name) => `!env ${name}` };

/** Replaces the tagged values in the document. Returns an error for each variable that is unset or empty. */
export function substituteVariables(document: Document, environment: NodeJS.ProcessEnv): YamlSyntaxError[] {
  const errors: YamlSyntaxError[] = [];
  visit(document, {
    Scalar(_, scalar) {
      if (scalar.tag !== ENV_TAG.tag) return;
      const { source: name = "", range } = scalar;
      const value = Object.hasOwn(environment, name) && environment[name]?.trim();
      if (value) Object.assign(scalar, { value, source: value });
      else errors.push({ offset: range?.[0] ?? 0, message: unsetMessage(name) });
    },
  });
  return errors;
}

/** What is not a name may be the secret itself, and is not quoted. */
function unsetMessage(name: string): string {
  return /^[A-Z_][A-Z\d_]*$/.test(name)
    ? `The environment variable ${name} is not set.`
    : 'Follow "!env" with the name of an environment variable that is set, such as MQTT_PASSWORD.';
}
