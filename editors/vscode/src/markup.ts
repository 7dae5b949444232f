/** The body of the panel's page, which the scripts in `webview` fill. */
export const panelMarkup = `
  <header>
    <h1 id="title"></h1>
    <p id="summary"></p>
    <button id="debug" data-command="debug" title="Run this algorithm cycle by cycle (F5)">Debug</button>
  </header>
  <nav>
    <div role="tablist" aria-label="Views">
      <button role="tab" aria-controls="chart">Flow chart</button>
      <button role="tab" aria-controls="memory">Memory</button>
      <button role="tab" aria-controls="transitions">Transitions</button>
    </div>
    <div id="tools" role="group" aria-label="Chart">
      <input id="find" type="search" placeholder="Find a vertex" aria-label="Find a vertex" size="12">
      <label title="Show chains, codes and addresses"><input id="codes" type="checkbox">Codes</label>
      <button id="zoom-out" title="Zoom out" aria-label="Zoom out">−</button>
      <button id="zoom-in" title="Zoom in" aria-label="Zoom in">+</button>
      <button id="zoom-fit" title="Show the whole chart">Fit</button>
      <button id="close-calls" title="Draw each macro call as one box" hidden>Close calls</button>
    </div>
  </nav>
  <main>
    <section id="chart" role="tabpanel" aria-label="Flow chart" tabindex="0"></section>
    <section id="memory" role="tabpanel" aria-label="Memory" tabindex="0" hidden></section>
    <section id="transitions" role="tabpanel" aria-label="Transitions" tabindex="0" hidden></section>
    <p id="notice" role="status" hidden></p>
  </main>
  <aside id="run" aria-label="Run" hidden>
    <nav>
      <div role="group" aria-label="Steps">
        <button data-command="back" title="Go back one cycle">Back</button>
        <button data-command="cycle" title="Run one cycle (F11)">Cycle</button>
        <button data-command="over" title="Step over a count or a call (F10)">Over</button>
        <button data-command="continue" title="Run to a breakpoint (F5)">Continue</button>
        <button data-command="restart" title="Start again, with the source as it is now">Restart</button>
        <button data-command="save" title="Save the run as a stimulus file">Save…</button>
      </div>
      <p id="cycle" role="status"></p>
    </nav>
    <p id="note" role="status" hidden></p>
    <div id="switches" role="group" aria-label="Conditions"></div>
    <div id="timing" tabindex="0" aria-label="Timing diagram"></div>
  </aside>`;
