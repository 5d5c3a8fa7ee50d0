//! The results as JUnit XML, which CI services show.

use std::io;
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::Verdict;
use crate::report::Exit;

type Xml = Writer<Vec<u8>>;

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

pub fn document(verdicts: &[Verdict], time: Duration) -> Vec<u8> {
    let count = |exit| verdicts.iter().filter(|verdict| verdict.exit() == exit).count().to_string();
    let totals = [
        ("name", "breadbin".to_owned()),
        ("tests", verdicts.len().to_string()),
        ("failures", count(Exit::FAILED)),
        ("errors", count(Exit::UNUSABLE)),
        ("time", seconds(time)),
    ];
    let totals = totals.each_ref().map(|(name, value)| (*name, value.as_str()));
    let cases = |xml: &mut Xml| verdicts.iter().try_for_each(|verdict| case(xml, verdict));
    let suite = |xml: &mut Xml| {
        xml.create_element("testsuite").with_attributes(totals).write_inner_content(cases).map(drop)
    };

    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))
        .and_then(|()| xml.create_element("testsuites").with_attributes(totals).write_inner_content(suite))
        .expect("a vector takes any bytes");
    [xml.into_inner(), b"\n".into()].concat()
}

fn case(xml: &mut Xml, verdict: &Verdict) -> io::Result<()> {
    let (name, time) = (verdict.name.as_str(), seconds(verdict.time));
    let attributes = [("name", name), ("classname", "c64test"), ("file", name), ("time", &time)];
    let case = xml.create_element("testcase").with_attributes(attributes);
    let Some(explanation) = verdict.explanation() else { return case.write_empty().map(drop) };
    let tag = if verdict.exit() == Exit::FAILED { "failure" } else { "error" };
    let summary = ("message", explanation.lines().next().unwrap_or_default());
    let fault = |xml: &mut Xml| {
        xml.create_element(tag)
            .with_attribute(summary)
            .write_text_content(BytesText::new(&explanation))
            .map(drop)
    };
    case.write_inner_content(fault).map(drop)
}
