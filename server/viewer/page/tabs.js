// The tabs of the side panel.
import { find } from './dom.js';
import { wrap } from './format.js';
import * as state from './state.js';

const tabs = [...find('tabs', HTMLElement).querySelectorAll('button')];

/** The name of the tab that is open. */
export function currentTab() {
  return (tabs.find((tab) => tab.value === state.get('tab')) ?? tabs[0]).value;
}

export function startTabs() {
  tabs.forEach((tab, index) => {
    tab.addEventListener('click', () => state.set({ tab: tab.value }));
    tab.addEventListener('keydown', ({ key }) => {
      if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
      const next = tabs[wrap(index + (key === 'ArrowLeft' ? -1 : 1), tabs.length)];
      next.focus();
      next.click();
    });
  });
  state.watch(currentTab, () => {
    for (const tab of tabs) {
      const open = tab.value === currentTab();
      tab.setAttribute('aria-selected', `${open}`);
      tab.tabIndex = open ? 0 : -1;
      find(`${tab.value}-panel`, HTMLElement).hidden = !open;
    }
    for (const scroller of document.querySelectorAll('aside, #panels')) scroller.scrollTop = 0;
  });
}
