//! What a PCA publisher sends beside its services, and the records of the exchange.

use wof_fhir_models::pca::*;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::TaskStatus;

use super::au_pd::{HPII, HPIO};
use super::pca::{PCA, bank_account, postal_address};
use super::{Sample, Samples, code, identifier, unknown};

pub fn all(approver: PcaPublicationApprover) -> Samples {
    let text = information_use_statement::LegalContent::builder().data("PHAvPg==").build()?;
    let minimal = PcaInformationUseStatement::builder().version("1").subject(Ref::id("1")).legal(text);
    let mut all = samples!(minimal.clone().build()?, minimal.identifier(identifier("1")).build()?);

    let minimal = PcaMatchRecord::builder().status(TaskStatus::Completed).code(code("match"));
    all.extend(samples!(minimal.clone().build()?, minimal.id("1").build()?));

    let minimal = PcaPublicationAuthorisationRecord::builder();
    let approver = Contained::new("approver", approver);
    let full = minimal.clone().author(&approver).approver(approver);
    all.extend(samples!(minimal.build()?, full.build()?));

    let minimal = PcaLocation::builder().address(r4::Address::new().with_city("Sydney"));
    let full = minimal.clone().pca_li("1").pca_postal_address(postal_address()?);
    all.extend(samples!(minimal.build()?, full.build()?; AuBaseLocation));
    Ok([all, organizations()?, practitioners()?].into_iter().flatten().collect())
}

fn organizations() -> Samples {
    let minimal = PcaOrganization::builder().name("Example Health");
    let record = organization::PcaActiveInSystemOfRecord::builder().extension(Extension::new("part", true));
    let of_hi_service = (minimal.clone())
        .pca_active_in_system_of_record(record.build()?)
        .hpio(HPIO)
        .r#type(r4::Coding::new(format!("{PCA}/CodeSystem/pca-organization-type"), "HIO"));
    let abn = AuAustralianBusinessNumber::builder().r#type(code("abn")).value("00000000000");
    let mut all = samples!(minimal.clone().build()?, of_hi_service.build()?; AuBaseOrganization);
    all.extend(samples!(minimal.clone().build()?, minimal.abn(abn.build()?).build()?));
    Ok(all)
}

fn practitioners() -> Samples {
    let minimal = PcaPractitioner::builder().active(true);
    let record = practitioner::PcaActiveInSystemOfRecord::builder().extension(Extension::new("part", true));
    let full = (minimal.clone())
        .pca_active_in_system_of_record(record.build()?)
        .pca_bank_account(bank_account()?)
        .hpii(HPII)
        .ahpraregistrationnumber("MED0000000000")
        .pca_pi("1");
    let mut all = samples!(minimal.build()?, full.build()?; AuBasePractitioner);

    let minimal = PcaPractitionerRole::builder().practitioner(Ref::id("1")).healthcare_service(Ref::id("1"));
    let doctor = r4::Coding::new("http://snomed.info/sct", "62247001");
    let full = (minimal.clone())
        .pca_preferred_name(r4::HumanName::new().with_text("Dr Test"))
        .pca_bank_account(bank_account()?)
        .pca_pri("1")
        .code(practitioner_role::Code::builder().coding(doctor).preferred(true).build()?)
        .extension(unknown());
    all.extend(samples!(minimal.build()?, full.build()?; AuBasePractitionerRole));
    Ok(all)
}
