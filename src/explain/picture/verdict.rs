//! A finding whose method draws nothing, as one node.

use super::{NodeKind, Picture, Shape};
use crate::explain::finding::{Finding, Verdict};

impl Picture {
    pub fn of_verdict(finding: &Finding) -> Picture {
        let subject = finding.query.as_deref().unwrap_or("The sentences");
        let verdict = finding.verdict.name();
        let kind = match finding.verdict {
            Verdict::Entailed | Verdict::Satisfiable => NodeKind::Success,
            Verdict::NotEntailed | Verdict::Unsatisfiable => NodeKind::Failure,
            Verdict::Unknown => NodeKind::Truncated,
        };
        let mut picture = Picture::titled(format!("{subject}: {verdict}"), Shape::Tree);
        let node = picture.add_node(kind, subject.to_owned());
        picture.nodes[node].note = Some(verdict.to_owned());
        let values = finding.model.iter().flatten().map(|(name, value)| (name.clone(), value.to_string()));
        picture.add_step(finding.reason.clone(), Some(node)).bindings = values.collect();
        picture.remarks.push(finding.reason.clone());
        picture
    }
}
