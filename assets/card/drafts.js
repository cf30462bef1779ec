// What a rater has ticked and typed. It is kept in the tab, so that it outlasts a reload and comes back with an undo.

const ENTRY = "noisysub-drafts";
// The question that is shown, the one before it, and some to spare for attention checks.
const MOST_KEPT = 4;

/** @returns {Draft[]} */
function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(ENTRY)) ?? [];
  } catch {
    return [];
  }
}

// The latest is last.
let drafts = stored();

export function saveDrafts() {
  try {
    sessionStorage.setItem(ENTRY, JSON.stringify(drafts));
  } catch {
    // Without storage they last as long as the page.
  }
}

/**
 * Return the draft for a question. One that was never sent also serves a later question on the same subject,
 * which is what somebody gets who has been away for long.
 * @param {Content} data
 */
export function draftFor({ study, kind, question, response, theme }) {
  const subject = JSON.stringify([study, kind, response?.id, theme?.id]);
  const earlier = drafts.filter((each) => each.subject === subject && (each.question === question || !each.isSent)).pop();
  const draft = earlier ?? { subject, ticks: [], offers: [], more: false };
  Object.assign(draft, { question, isSent: false });
  drafts = [...drafts.filter((each) => each !== draft), draft].slice(-MOST_KEPT);
  return draft;
}
