import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { signIn, token } from "../daemon/token.js";

export function SignIn(): VNode {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => field.current?.focus(), []);
  return (
    <main class="sign-in card">
      <form
        class="stack"
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          signIn(String(form.get("token")).trim(), form.has("remember"));
        }}
      >
        <img src="assets/icon.svg" alt="dibit" width={40} height={40} />
        <h1>This receiver needs a token</h1>
        <p class="quiet">
          Ask whoever runs it. If that is you, the tokens are under <code>server</code> in the YAML file, or in{" "}
          <code>DIBIT_TOKEN</code>.
        </p>
        {token !== undefined && (
          <p class="bad" role="alert">
            That token was refused. Check it and try again.
          </p>
        )}
        <label>
          Token <input name="token" type="password" autocomplete="off" required ref={field} />
        </label>
        <label class="check">
          <input name="remember" type="checkbox" /> Remember it on this device
        </label>
        <button class="primary" type="submit">
          Sign in
        </button>
      </form>
    </main>
  );
}
